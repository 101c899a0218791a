# Three replicas behind nginx, on this machine's loopback port 50051.
services:
  batten:
    image: localhost/batten
    build:
      context: ../..
      dockerfile: deploy/Dockerfile
    environment:
      BATTEN_INSECURE: "true"  # Only nginx can reach them.
      BATTEN_LOG_FORMAT: json
      BATTEN_WORKERS: "2"
    read_only: true
    tmpfs: [/tmp]
    stop_grace_period: 15s
    restart: unless-stopped
    deploy:
      replicas: 3
      resources:
        limits: {cpus: "2", memory: 2g}
  nginx:
    image: docker.io/library/nginx:1.22
    ports: ["127.0.0.1:50051:50051"]
    volumes: ["./nginx.conf:/etc/nginx/nginx.conf:ro"]
    depends_on:
      batten: {condition: service_healthy}
