FROM python:3.11-slim-bookworm AS build
WORKDIR /src
COPY . .
RUN pip install --no-cache-dir --constraint requirements.lock hatchling \
 && pip wheel --no-deps --no-build-isolation --wheel-dir dist . \
 && python -m venv /opt/trakt-arm \
 && /opt/trakt-arm/bin/pip install --no-cache-dir --constraint requirements.lock "$(echo dist/*.whl)[cluster]"

FROM python:3.11-slim-bookworm
RUN useradd --system --uid 10001 --user-group --no-log-init --home-dir /var/lib/trakt-arm trakt \
 && install -d -o trakt -g trakt -m 700 /var/lib/trakt-arm
COPY --from=build /opt/trakt-arm /opt/trakt-arm
COPY deploy/first_project.py deploy/healthcheck.py /opt/trakt-arm/
ENV PATH=/opt/trakt-arm/bin:$PATH \
    PYTHONUNBUFFERED=1 \
    TRAKT_DATA=/var/lib/trakt-arm \
    TRAKT_LOG_FORMAT=json \
    TRAKT_PORT=8000
USER 10001
VOLUME /var/lib/trakt-arm
EXPOSE 8000
HEALTHCHECK --interval=10s --timeout=5s --start-period=60s CMD ["python", "/opt/trakt-arm/healthcheck.py"]
ENTRYPOINT ["trakt-arm"]
# Every address of the container. Who can reach it is decided where the port is published.
CMD ["serve", "--host=0.0.0.0"]
