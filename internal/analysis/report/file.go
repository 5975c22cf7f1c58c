package report

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"syscall"

	"github.com/vialibera/vialibera/internal/base/text"
)

// File is an output that takes its name only once it is whole, so that a run
// that fails leaves an earlier report as it was. Create it before a long run,
// to learn of a bad path at once, and defer Discard.
type File struct {
	file *os.File
	name string // as the user gave it
	path string // what Commit renames the file to; empty if it is written in place
}

// CheckNotInput refuses an output that would replace one of the inputs.
func CheckNotInput(output string, inputs ...string) error {
	existing, err := os.Stat(output)
	if err == nil && existing.Mode().IsRegular() && slices.ContainsFunc(inputs, func(name string) bool {
		input, err := os.Stat(name)
		return err == nil && os.SameFile(input, existing)
	}) {
		return fmt.Errorf("%s is an input, and would be overwritten; give the output another name", text.Printable(output))
	}
	return nil
}

// Create starts the file at path.
func Create(path string) (*File, error) {
	f := &File{name: path, path: path}
	if target, err := filepath.EvalSymlinks(path); err == nil {
		f.path = target
	}
	var err error
	switch info, statErr := os.Stat(path); {
	case statErr == nil && info.IsDir():
		err = syscall.EISDIR
	case statErr == nil && !info.Mode().IsRegular():
		// A pipe or a device, such as /dev/stdout, must not be replaced.
		f.path = ""
		f.file, err = os.OpenFile(path, os.O_WRONLY, 0)
	default:
		draft := filepath.Join(filepath.Dir(f.path), ".onboard-"+rand.Text()[:10]+".tmp")
		mode := fs.FileMode(0o666)
		if statErr == nil {
			mode = info.Mode().Perm() // A private report stays private.
		}
		f.file, err = os.OpenFile(draft, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	}
	if err != nil {
		return nil, f.failed(err)
	}
	return f, nil
}

// Write adds to the file.
func (f *File) Write(p []byte) (int, error) {
	n, err := f.file.Write(p)
	return n, f.failed(err)
}

// Commit closes the file and gives it its name.
func (f *File) Commit() error {
	err := f.file.Close()
	if err == nil && f.path != "" {
		err = os.Rename(f.file.Name(), f.path)
	}
	f.Discard()
	return f.failed(err)
}

// Discard drops what was written. It does nothing after Commit, or to a nil File.
func (f *File) Discard() {
	if f == nil {
		return
	}
	// Both fail once the file is committed, and there is no better course otherwise.
	_ = f.file.Close()
	if f.path != "" {
		_ = os.Remove(f.file.Name())
	}
}

// failed names the file as the user did, not by its draft name.
func (f *File) failed(err error) error {
	if err == nil {
		return nil
	}
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	if linkErr, ok := errors.AsType[*os.LinkError](err); ok {
		err = linkErr.Err
	}
	return fmt.Errorf("cannot write %s: %w", f.name, err)
}

// SaveHTML writes the page to a file from Create, and commits it.
func (r *Report) SaveHTML(f *File) error {
	defer f.Discard()
	if err := r.WriteHTML(f); err != nil {
		return err
	}
	return f.Commit()
}
