// Package vialiberav1 is the wire schema and the journal's records, generated
// from the .proto files beside it by ../../generate.sh. Start at step.proto.
package vialiberav1
