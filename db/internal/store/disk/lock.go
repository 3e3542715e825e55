package disk

import (
	"fmt"
	"io"
	"os"
	"time"

	"github.com/gofrs/flock"
)

// lock takes the folder's lock, shared among readers, and tries for as long as wait.
func (f Folder) lock(shared bool, wait time.Duration) (io.Closer, error) {
	path := f.join(lockFile)
	l := flock.New(path, flock.SetPermissions(0o644))
	try := l.TryLock
	if shared {
		try = l.TryRLock
	}
	for deadline := time.Now().Add(wait); ; time.Sleep(10 * time.Millisecond) {
		locked, err := try()
		if _, missing := os.Stat(path); err != nil && shared && missing != nil {
			return io.NopCloser(nil), nil //nolint:nilerr // a copy on read-only media, where no writer can be either
		}
		if err != nil || locked {
			return l, err
		}
		if !time.Now().Before(deadline) {
			return nil, fmt.Errorf("%s: %w by %s; it allows many reading processes or one writing process",
				f.Path, ErrInUse, lockHolders(path))
		}
	}
}

const unknownHolder = "another process"
