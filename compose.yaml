# The production set-up of docs/operations.md. CI has no Docker engine and cannot run this file.
# Put POSTGRES_PASSWORD, RATEBOOK_URL and any other settings in a .env file beside it.
x-ratebook: &ratebook
  build: .
  restart: unless-stopped
  env_file: .env
  environment:
    DATABASE_URL: postgres://ratebook:${POSTGRES_PASSWORD:?set it in .env}@postgres/ratebook
    REDIS_URL: redis://redis:6379/0
  volumes:
    - home:/data
  depends_on:
    migrate:
      condition: service_completed_successfully
    redis:
      condition: service_started

services:
  postgres:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: ratebook
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      test: ["CMD", "pg_isready", "--host", "127.0.0.1", "--username", "ratebook"]
      interval: 3s
      retries: 20

  redis:
    image: redis:7
    restart: unless-stopped

  migrate:
    <<: *ratebook
    command: ["migrate"]
    restart: "no"
    depends_on:
      postgres:
        condition: service_healthy

  web:
    <<: *ratebook
    # The port is published on loopback alone, so only the host's proxy can reach it.
    command: ["serve", "--host", "0.0.0.0", "--trusted-proxy", "*"]
    ports:
      - "127.0.0.1:8000:8000"

  worker:
    <<: *ratebook
    command: ["worker"]

  beat:
    <<: *ratebook
    command: ["beat"]

volumes:
  home:
  postgres:
