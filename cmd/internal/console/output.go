package console

import (
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
)

// WriteTo calls write with standard output, or with the file at path if there is one.
func (c *Console) WriteTo(path string, write func(io.Writer) error) error {
	if path == "" || path == "-" {
		return write(c.Out)
	}
	if info, err := os.Stat(path); err != nil || info.Mode().IsRegular() {
		return WriteFile(path, write)
	}
	device, err := openUntil(c.context(), path, os.O_WRONLY)
	if err != nil {
		return err
	}
	return errors.Join(write(c.abandonable(device)), device.Close())
}

// WriteFile writes a regular file under another name and then renames it, so that a failure leaves
// the old file. What a timeout cuts short is kept: it is sound, and the exit status says so.
func WriteFile(path string, write func(io.Writer) error) error {
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		path = resolved
	}
	mode := os.FileMode(0o666)
	if info, err := os.Stat(path); err == nil {
		mode = info.Mode().Perm()
	}

	temporary := filepath.Join(filepath.Dir(path), fmt.Sprintf(".lcdb-%08x.part", rand.Uint32()))
	file, err := os.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", path, errors.Unwrap(err))
	}
	defer os.Remove(temporary) //nolint:errcheck // after the rename there is nothing to remove
	outcome := write(file)
	if err := file.Close(); err != nil && outcome == nil {
		outcome = err
	}
	var failure *os.PathError
	if errors.As(outcome, &failure) && failure.Path == temporary {
		failure.Path = path
	}
	if outcome != nil && !errors.Is(outcome, ErrTimeout) {
		return outcome
	}
	if err := replace(temporary, path); err != nil {
		return err
	}
	return outcome
}
