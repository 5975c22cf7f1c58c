package testenv

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"sync"
	"testing"
)

// Onboard returns the path of the onboard command, built from this checkout
// once for each test process.
func Onboard(t testing.TB) string {
	t.Helper()
	DependOnSource(t)
	path, err := buildOnboard()
	if err != nil {
		t.Fatalf("cannot build onboard: %v", err)
	}
	return path
}

// DependOnSource keeps "go test" from reusing a test's result once any file of
// the repository has changed. Go sees the files that a test reads, but not
// those that a compiler started by the test reads.
func DependOnSource(t testing.TB) {
	t.Helper()
	root := Root(t)
	err := filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		if err == nil && entry.IsDir() && path != root && (entry.Name()[0] == '.' || entry.Name() == "node_modules") {
			return fs.SkipDir
		}
		return err
	})
	// Another test may have removed a folder of its own meanwhile.
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		t.Fatalf("cannot list the repository: %v", err)
	}
}

// buildOnboard keeps one binary for each checkout in the user's cache, so that
// no test has to clean up and go skips the link when nothing changed.
var buildOnboard = sync.OnceValues(func() (string, error) {
	root, err := findRoot()
	if err != nil {
		return "", err
	}
	cache, err := os.UserCacheDir()
	if err != nil {
		cache = os.TempDir()
	}
	checkout := sha256.Sum256([]byte(root))
	dir := filepath.Join(cache, "vialibera-test", fmt.Sprintf("%x", checkout[:8]))
	if err := os.MkdirAll(dir, 0o750); err != nil {
		return "", err
	}
	name := "onboard"
	if runtime.GOOS == "windows" {
		name += ".exe"
	}
	return filepath.Join(dir, name), replaceBinary(root, dir, name)
})

// replaceBinary builds beside the binary and renames, because the tests of
// other packages may be building or running it at this moment.
func replaceBinary(root, dir, name string) error {
	private, err := os.MkdirTemp(dir, "build")
	if err != nil {
		return err
	}
	defer os.RemoveAll(private)
	current, next := filepath.Join(dir, name), filepath.Join(private, name)
	// With the last binary in place, go finds it up to date. Failing that, it links.
	_ = os.Link(current, next)

	build := exec.CommandContext(context.Background(), "go", "build", "-buildvcs=false", "-o", next, "./cmd/onboard")
	build.Dir = root
	if output, err := build.CombinedOutput(); err != nil {
		return fmt.Errorf("%w\n%s", err, output)
	}
	return os.Rename(next, current)
}
