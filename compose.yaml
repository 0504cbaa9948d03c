services:
  mstest:
    build: .
    ports:
      - "127.0.0.1:8501:8501"  # this computer only; see docs/deployment.md to open it to a lab
    read_only: true
    tmpfs:
      - /tmp
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    restart: unless-stopped
    environment:
      MSTEST_MAX_UPLOAD_MB: 256
      MSTEST_LARGE_JOBS: 2
