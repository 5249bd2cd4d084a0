# Serves every RDF file in ./data as one dataset, at http://localhost:8080/data.
services:
  starlane:
    build: .
    command: ["serve", "/data", "--host", "0.0.0.0"]
    ports:
      - "127.0.0.1:8080:8080"
    volumes:
      - ./data:/data:ro
      - cache:/cache
    restart: unless-stopped

volumes:
  cache:
