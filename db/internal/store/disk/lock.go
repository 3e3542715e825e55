package disk

import (
	"context"
	"fmt"
	"io"
	"os"
	"runtime"
	"time"

	"github.com/gofrs/flock"
)

// Writers take turns at the folder's lock. One that waits holds a shared lock on the queue file meanwhile, which is how the
// holder learns of it. The system drops both locks when a process dies.

// Patience says how to wait for the lock.
type Patience struct {
	Wait time.Duration
	// IsRegular is for a process that takes turn after turn. It lets the others go first.
	IsRegular bool
}

// CanShare reports whether processes can read the folder while another writes. That takes files which can be deleted while
// they are open.
func (f Folder) CanShare() bool { return f.isReal() && runtime.GOOS != "windows" }

// lock takes the folder's lock, which only readers share.
func (f Folder) lock(ctx context.Context, shared bool, patience Patience) (io.Closer, error) {
	const eager, polite = 2 * time.Millisecond, 20 * time.Millisecond
	path, pause := f.join(lockFile), eager
	l, place := flock.New(path, flock.SetPermissions(0o644)), flock.New(f.join(queueFile), flock.SetPermissions(0o644))
	defer place.Close()
	try, holdsBack := l.TryLock, false
	if shared {
		try = l.TryRLock
	}
	if patience.IsRegular {
		pause, holdsBack = polite, f.hasQueue()
	}
	for began := time.Now(); ; holdsBack = false {
		if !holdsBack {
			locked, err := try()
			if _, missing := os.Stat(path); err != nil && shared && missing != nil {
				return io.NopCloser(nil), nil //nolint:nilerr // a copy on read-only media, where no writer can be either
			}
			if err != nil || locked {
				return l, err
			}
			if time.Since(began) >= patience.Wait {
				return nil, fmt.Errorf("%s: %w by %s; it allows one writing process at a time", f.Path, ErrInUse, lockHolders(path))
			}
		}
		if f.CanShare() {
			_, _ = place.TryRLock() // without a place it waits until the lock is free anyway
		}
		select {
		case <-time.After(pause):
		case <-ctx.Done():
			return nil, context.Cause(ctx)
		}
	}
}

// hasQueue reports whether a writer is waiting for the lock.
func (f Folder) hasQueue() bool {
	if !f.CanShare() {
		return false
	}
	queue := flock.New(f.join(queueFile), flock.SetFlag(os.O_RDONLY))
	defer queue.Close()
	isEmpty, err := queue.TryLock()
	return err == nil && !isEmpty
}

const unknownHolder = "another process"
