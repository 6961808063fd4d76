schema: 1
name: eu-working-time
extends: [easa]
regulator: true
description: >
  The European Agreement on the working time of mobile staff in civil aviation, annexed to Directive 2000/79/EC, on top
  of EASA. It is approved by no authority, and national law may be stricter. docs/eu-working-time.md lists the unsettled
  points (T1 and so on) and what is left out.
# Each rule asks for a roster, with given(roster.start), so that the search for pairings never pays for the calendar.
topics:
  - eu-working-time/hours.yaml
  - eu-working-time/free-days.yaml
