# A legality server. docs/deploying.md says how to build and run it.
FROM docker.io/library/python:3.11-slim

# Kernels are compiled for any processor of this architecture, since the image seldom runs where it was built.
ENV PATH=/opt/dutyline/bin:$PATH \
    NUMBA_CACHE_DIR=/opt/dutyline/kernels \
    NUMBA_CPU_NAME=generic

COPY pyproject.toml constraints.txt README.md LICENSE NOTICE /opt/source/
COPY legality /opt/source/legality
COPY solver /opt/source/solver
COPY rulesets /opt/source/rulesets
COPY protos /opt/source/protos
COPY examples /opt/source/examples

RUN python -m venv /opt/dutyline
RUN /opt/dutyline/bin/pip install --quiet --no-cache-dir --constraint /opt/source/constraints.txt /opt/source
RUN legality compile && chmod -R a+rX /opt/dutyline/kernels

# The server refuses to start until it is given TLS or --allow-plaintext.
ENV DUTYLINE_SERVE_HOST=0.0.0.0 \
    DUTYLINE_SERVE_HTTP_PORT=8080 \
    DUTYLINE_SERVE_METRICS_PORT=9464 \
    DUTYLINE_SERVE_SHUTDOWN_DELAY=5
EXPOSE 50051 8080

# A number, so that Kubernetes can tell that it is not root.
USER 10001:10001

# The metrics' port needs no certificate, whatever the others do.
HEALTHCHECK --interval=10s --timeout=5s --start-period=60s \
    CMD ["python", "-c", "import os, sys, http.client as h; c = h.HTTPConnection('127.0.0.1', int(os.environ['DUTYLINE_SERVE_METRICS_PORT'])); c.request('GET', '/healthz'); sys.exit(c.getresponse().status != 200)"]

ENTRYPOINT ["legality", "serve"]
