#!/bin/sh
# Lints and formats the schema, and writes its Go code again. Needs buf and protoc-gen-go on PATH.
set -eu
cd "$(dirname "$0")"
buf lint
buf format --write
buf generate
