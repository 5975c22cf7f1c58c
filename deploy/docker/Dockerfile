# From the root of the repository:
#   docker build -f deploy/docker/Dockerfile -t vialibera .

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
ENTRYPOINT ["/onboard"]
CMD ["run"]
