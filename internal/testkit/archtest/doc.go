// Package archtest has no code. Its tests hold the repository to its
// architecture: which package may import which, and what the core may not do.
package archtest
