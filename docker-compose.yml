# Put POSTGRES_PASSWORD in a file named .env, then `docker compose up -d --build`. See docs/administrators-guide.md.
name: zos

x-logging: &logging
  driver: json-file
  options: { max-size: 20m, max-file: "5" }

x-zos: &zos
  logging: *logging
  build: .
  init: true
  restart: unless-stopped
  stop_grace_period: 15s
  environment:
    DATABASE_URL: postgres://zos:${POSTGRES_PASSWORD:?put it in .env}@postgres/zos
    CELERY_BROKER_URL: redis://redis:6379/0
    ZOS_URL: ${ZOS_URL:-http://localhost:8000}
    ZOS_TIME_ZONE: ${ZOS_TIME_ZONE:-UTC}
    ZOS_QUICK_WORKERS: ${ZOS_QUICK_WORKERS:-1}
    ZOS_LONG_WORKERS: ${ZOS_LONG_WORKERS:-1}
  env_file: [.env]
  volumes: ["data:/data"] # the secret key, which the first start makes
  depends_on:
    postgres: { condition: service_healthy }
    redis: { condition: service_healthy }

x-check: &check
  interval: 15s
  timeout: 10s
  retries: 4
  start_period: 60s

services:
  web:
    <<: *zos
    command: ["zos", "serve", "--only", "web", "--host", "0.0.0.0", "--port", "8000"]
    mem_limit: ${ZOS_WEB_MEMORY:-6g}
    volumes: ["data:/data", "backups:/backups"]
    ports: ["${ZOS_LISTEN:-127.0.0.1:8000}:8000"]
    healthcheck:
      <<: *check
      test: ["CMD", "python", "-c", "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/healthz', timeout=5)"]

  worker:
    <<: *zos
    command: ["zos", "serve", "--only", "worker"]
    mem_limit: ${ZOS_WORKER_MEMORY:-13g} # three workers of up to ZOS_MEMORY_LIMIT each, and their watchdogs
    deploy:
      replicas: ${ZOS_WORKER_COUNT:-2}
    healthcheck:
      <<: *check
      test: ["CMD", "python", "-m", "zos_web.jobs.pulse", "worker"]

  sweeper:
    <<: *zos
    command: ["zos", "serve", "--only", "sweeper"]
    mem_limit: 1g
    healthcheck:
      <<: *check
      test: ["CMD", "python", "-m", "zos_web.jobs.pulse", "sweeper"]

  postgres:
    image: postgres:15
    logging: *logging
    mem_limit: ${ZOS_POSTGRES_MEMORY:-4g}
    restart: unless-stopped
    environment:
      POSTGRES_USER: zos
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?put it in .env}
    volumes: ["postgres:/var/lib/postgresql/data"]
    healthcheck:
      <<: *check
      interval: 5s
      test: ["CMD", "pg_isready", "--host", "127.0.0.1", "--username", "zos"]

  redis:
    image: redis:7
    logging: *logging
    mem_limit: 512m
    restart: unless-stopped
    command: ["redis-server", "--save", ""] # the jobs are in the database; lost messages are sent again
    healthcheck:
      <<: *check
      interval: 5s
      test: ["CMD", "redis-cli", "ping"]

volumes:
  backups:
  data:
  postgres:
