"""What if, who can fly, and how late. Each is answered by checking changed rosters, so none knows any rule."""
