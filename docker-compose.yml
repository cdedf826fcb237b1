# TMS Sizer on PostgreSQL and Redis. docs/deployment.md says what to put in `.env`.
name: tms-sizer

x-app: &app
  build: .
  image: tms-sizer:1.0.0
  init: true
  restart: unless-stopped
  volumes: ["cache:/var/cache/tms"]  # the compiled solver, so that it is built once
  environment:
    DATABASE_URL: postgres://tms:${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}@postgres:5432/tms
    REDIS_URL: redis://redis:6379/0
    TMS_SECRET_KEY: ${TMS_SECRET_KEY:?Set TMS_SECRET_KEY in .env}
    TMS_ADMIN_PASSWORD: ${TMS_ADMIN_PASSWORD:-}
    TMS_PUBLIC_URL: ${TMS_PUBLIC_URL:-}
    TMS_STUDY_RETENTION_DAYS: ${TMS_STUDY_RETENTION_DAYS:-}
    TMS_OIDC_ISSUER: ${TMS_OIDC_ISSUER:-}
    TMS_OIDC_CLIENT_ID: ${TMS_OIDC_CLIENT_ID:-}
    TMS_OIDC_CLIENT_SECRET: ${TMS_OIDC_CLIENT_SECRET:-}
    TMS_LOG_FORMAT: json
    TMS_LOG_LEVEL: info

x-after-migration: &after-migration
  migrate: {condition: service_completed_successfully}
  redis: {condition: service_healthy}

services:
  postgres:
    image: postgres:15.14-bookworm
    restart: unless-stopped
    command: [postgres, -c, max_connections=300]
    environment:
      POSTGRES_USER: tms
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
    volumes: ["database:/var/lib/postgresql/data"]
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, tms]
      interval: 5s
      retries: 20

  redis:
    image: redis:7.2.10-bookworm
    restart: unless-stopped
    command: [redis-server, --appendonly, "yes", --maxmemory-policy, noeviction]
    volumes: ["broker:/data"]
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 5s
      retries: 20

  migrate:
    <<: *app
    restart: "no"
    command: [tms, migrate]
    depends_on:
      postgres: {condition: service_healthy}
      redis: {condition: service_healthy}

  web:
    <<: *app
    command: [tms, web, --host, 0.0.0.0, --port, "8000"]
    ports: ["127.0.0.1:8000:8000"]  # for a TLS proxy on this machine
    depends_on: *after-migration
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/healthz', timeout=5)"]
      interval: 15s
      start_period: 60s

  worker:  # docker compose up --scale worker=4
    <<: *app
    command: [tms, worker]
    depends_on: *after-migration
    stop_grace_period: 20s
    healthcheck:
      test: [CMD, tms, worker, --check]
      interval: 60s
      timeout: 20s
      start_period: 180s

volumes:
  database:
  broker:
  cache:
