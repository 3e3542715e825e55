package disk

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
)

// A writer's lock and open files stay with its folder, but it makes and deletes files by their paths. If the folder is
// deleted or moved, its commits would be lost, and it would damage a database that has taken the folder's place.

var errDisplaced = errors.New("the folder has been deleted, moved or replaced")

// noteHome opens Pebble's folder, which from then on must stay at the engine's path. The caller keeps it open meanwhile.
func (e *engine) noteHome() (*os.File, error) {
	dir, err := os.Open(e.path)
	if err != nil {
		return nil, err
	}
	info, err := dir.Stat()
	if err == nil {
		e.home.Store(&info)
	}
	return dir, err
}

// IsDisplaced reports whether the path of a writer leads to its folder no more. If so, it kills the engine.
func (e *engine) IsDisplaced() bool {
	home := e.home.Load()
	if home == nil {
		return false
	}
	now, err := os.Stat(e.path)
	if errors.Is(err, fs.ErrNotExist) || (err == nil && !os.SameFile(*home, now)) {
		e.kill(fmt.Errorf("%s: %w", e.path, errDisplaced))
	}
	return errors.Is(e.Err(), errDisplaced)
}

// errOrDisplaced is Err after a look at the folder.
func (e *engine) errOrDisplaced() error {
	e.IsDisplaced()
	return e.Err()
}

// Refusal returns why no work may begin, or nil. A displaced writer that has left may open whatever is at its path now.
func (d *Database) Refusal() error {
	if err := d.Err(); !d.hasLeft.Load() || !errors.Is(err, errDisplaced) {
		return err
	}
	return nil
}
