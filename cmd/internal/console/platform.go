package console

import (
	"errors"
	"fmt"
	"os"
	"runtime"
	"syscall"
	"time"
)

// Error numbers of Windows. They mean other things elsewhere.
const (
	windowsAccessDenied     = syscall.Errno(5)
	windowsSharingViolation = syscall.Errno(32)
	windowsBrokenPipe       = syscall.Errno(109)
	windowsNoData           = syscall.Errno(232) // "The pipe is being closed"
)

// IsClosedPipe reports whether a write failed because its reader has gone.
func IsClosedPipe(err error) bool { return isClosedPipe(runtime.GOOS, err) }

// isClosedPipe knows the two errors that os/exec takes for a closed pipe on Windows, which has no EPIPE.
func isClosedPipe(system string, err error) bool {
	if system == "windows" {
		return errors.Is(err, windowsBrokenPipe) || errors.Is(err, windowsNoData)
	}
	return errors.Is(err, syscall.EPIPE)
}

// replace renames a file over another.
func replace(temporary, path string) error {
	return replaceOn(runtime.GOOS, path, time.Second, func() error { return os.Rename(temporary, path) })
}

// replaceOn calls rename. Windows refuses while a program has either file open, and virus scanners
// open new files for a moment, so there it tries again for a while.
func replaceOn(system, path string, patience time.Duration, rename func() error) error {
	deadline := time.Now().Add(patience)
	for {
		err := rename()
		held := errors.Is(err, windowsAccessDenied) || errors.Is(err, windowsSharingViolation)
		if system != "windows" || !held {
			return err
		}
		if time.Now().After(deadline) {
			return fmt.Errorf("cannot replace %s, which is read-only or open in another program; close it, or name another file: %w", path, err)
		}
		time.Sleep(10 * time.Millisecond)
	}
}
