# Settings go in a file `.env` beside this one, which needs at least POSTGRES_PASSWORD. See docs/operating.md.
name: iondock

x-iondock: &iondock
  build: .
  init: true
  restart: unless-stopped
  env_file: .env
  environment:
    DATABASE_URL: postgresql://iondock:${POSTGRES_PASSWORD:?put POSTGRES_PASSWORD in .env}@postgres/iondock
    REDIS_URL: redis://redis:6379/0
    IONDOCK_LOG_FORMAT: json
    IONDOCK_HEARTBEAT_FILE: /tmp/heartbeat
  volumes:
    - data:/data
    - backups:/backups
  depends_on:
    postgres: {condition: service_healthy}
    redis: {condition: service_healthy}

x-heartbeat: &heartbeat
  test: [CMD, sh, -c, 'find "$$IONDOCK_HEARTBEAT_FILE" -mmin -1 | grep -q .']
  interval: 15s
  start_period: 60s

services:
  web:
    <<: *iondock
    command: [iondock, serve, --only, web, --host, 0.0.0.0, --port, "8000"]
    ports:
      - 127.0.0.1:8000:8000
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as web; web.urlopen('http://127.0.0.1:8000/readyz')"]
      interval: 15s
      start_period: 60s

  # More checks at once: docker compose up --detach --scale worker=3
  worker:
    <<: *iondock
    command: [iondock, serve, --only, worker]
    healthcheck: *heartbeat

  scheduler:
    <<: *iondock
    command: [iondock, serve, --only, scheduler]
    healthcheck: *heartbeat

  postgres:
    image: postgres:15
    restart: unless-stopped
    # Each busy web thread has a connection, and each worker process two.
    command: [postgres, -c, max_connections=200]
    environment:
      POSTGRES_USER: iondock
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, iondock]
      interval: 5s

  # It holds only wake-up calls and rate limits, so it keeps nothing on disk.
  redis:
    image: redis:7
    restart: unless-stopped
    command: [redis-server, --save, ""]
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 5s

volumes:
  data:
  backups:
  postgres:
