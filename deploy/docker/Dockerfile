# From the root of the repository:
#   docker build -f deploy/docker/Dockerfile -t vialibera .
#   docker run --rm -p 127.0.0.1:4222:4222 -v vialibera:/var/lib/vialibera vialibera

FROM golang:1.26.8 AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
RUN CGO_ENABLED=0 go build -trimpath -ldflags='-s -w' -o /out/onboard ./cmd/onboard
RUN mkdir -p /out/state/vialibera

FROM scratch
COPY --from=build /out/onboard /onboard
COPY --from=build --chown=65532:65532 /out/state /var/lib
USER 65532:65532
WORKDIR /var/lib/vialibera
VOLUME /var/lib/vialibera
# The container's own loopback cannot be reached from outside it. The broker asks for no
# credentials, so publish these ports on the host's loopback only: -p 127.0.0.1:4222:4222.
ENV ONBOARD_BROKER=0.0.0.0:4222
ENV ONBOARD_MONITOR=0.0.0.0:9464
EXPOSE 4222 9464
HEALTHCHECK --interval=10s --timeout=6s --start-period=30s CMD ["/onboard", "health"]
ENTRYPOINT ["/onboard"]
CMD ["run"]
