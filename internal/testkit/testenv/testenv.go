// Package testenv finds what tests need from outside the repository: the shared
// data folder, a browser, SUMO, Node, Mono and Wine. A test that lacks one is skipped with
// the reason, unless the CI variable is set; then it fails.
package testenv

import (
	"os"
	"os/exec"
	"path/filepath"
	"sync"
	"testing"
)

// Root returns a path under the repository's root.
func Root(t testing.TB, path ...string) string {
	t.Helper()
	root, err := findRoot()
	if err != nil {
		t.Fatalf("cannot find the repository's go.mod: %v", err)
	}
	return filepath.Join(append([]string{root}, path...)...)
}

// startDir is read before any test can change directory.
var startDir, errStartDir = os.Getwd()

var findRoot = sync.OnceValues(func() (string, error) {
	if errStartDir != nil {
		return "", errStartDir
	}
	for dir := startDir; ; dir = filepath.Dir(dir) {
		_, err := os.Stat(filepath.Join(dir, "go.mod"))
		if err == nil || dir == filepath.Dir(dir) {
			return dir, err
		}
	}
})

// SharedDir returns the folder of public test data, and whether it exists. It
// is $VIALIBERA_SHARED, or else "shared" beside the repository.
func SharedDir(t testing.TB) (string, bool) {
	t.Helper()
	dir := os.Getenv("VIALIBERA_SHARED")
	if dir == "" {
		dir = Root(t, "..", "shared")
	}
	_, err := os.Stat(filepath.Join(dir, "data"))
	return dir, err == nil
}

// Shared returns a path under the shared folder, such as ("data", "trips").
func Shared(t testing.TB, path ...string) string {
	t.Helper()
	dir, ok := SharedDir(t)
	if !ok {
		Missing(t, "the shared data is not in "+dir+"; set VIALIBERA_SHARED")
	}
	return filepath.Join(append([]string{dir}, path...)...)
}

// Chromium returns the path of a Chromium or Chrome browser.
func Chromium(t testing.TB) string {
	t.Helper()
	return program(t, "chromium", "chromium-browser", "google-chrome", "chrome")
}

// Sumo returns the path of Eclipse SUMO's sumo command.
func Sumo(t testing.TB) string {
	t.Helper()
	return program(t, "sumo")
}

// Node returns the path of Node.js.
func Node(t testing.TB) string {
	t.Helper()
	return program(t, "node")
}

// Mcs returns the path of Mono's C# compiler.
func Mcs(t testing.TB) string {
	t.Helper()
	return program(t, "mcs")
}

// Mono returns the path of the Mono runtime.
func Mono(t testing.TB) string {
	t.Helper()
	return program(t, "mono")
}

// Wine returns the path of Wine.
func Wine(t testing.TB) string {
	t.Helper()
	return program(t, "wine")
}

// WindowsLinker returns the path of GNU ld for 64-bit Windows.
func WindowsLinker(t testing.TB) string {
	t.Helper()
	return program(t, "x86_64-w64-mingw32-ld")
}

func program(t testing.TB, names ...string) string {
	t.Helper()
	for _, name := range names {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	Missing(t, names[0]+" is not installed")
	return ""
}

// Required reports whether a missing tool or file is a failure, as it is in CI.
func Required() bool { return os.Getenv("CI") != "" }

// Missing ends a test that cannot run on this machine.
func Missing(t testing.TB, reason string) {
	t.Helper()
	if Required() {
		t.Fatalf("CI must run this test, but %s", reason)
	}
	t.Skip(reason)
}
