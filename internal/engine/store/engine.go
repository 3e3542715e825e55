package store

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"sync"
	"sync/atomic"
	"syscall"
	"time"

	"github.com/cockroachdb/pebble/v2"
	"github.com/cockroachdb/pebble/v2/sstable"
	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/lcdb-go/lcdb/internal/base/codec"
)

// engine is Pebble made safe to embed.
//
// When a write fails, Pebble may exit the process, retry for ever, or, if its logger's Fatalf
// returns, report success. So the first such failure kills the engine: every caller gets the
// error, and any Pebble goroutine that meets it, or tries to write afterwards, is parked for good.
// The files are then as after a crash, from which the next open recovers.
type engine struct {
	db      *pebble.DB
	options *pebble.Options

	killOnce sync.Once
	dead     chan struct{}
	cause    error
	closed   atomic.Bool
}

func openEngine(disk vfs.FS, path string, readOnly, mustExist bool) (*engine, error) {
	e := &engine{dead: make(chan struct{})}
	e.options = &pebble.Options{
		FS:                 files{disk, e},
		ReadOnly:           readOnly,
		ErrorIfNotExists:   mustExist,
		FormatMajorVersion: pebble.FormatValueSeparation,
		CacheSize:          32 << 20,
		MemTableSize:       16 << 20,
		// Pebble compacts at half this many overlapping flushes. Scattered writes make that rewrite
		// the whole graph, so it waits for a third flush.
		L0CompactionThreshold: 6,
		DisableTableStats:     readOnly,
		Logger:                e,
		EventListener: &pebble.EventListener{
			BackgroundError: e.failInBackground,
			DataCorruption:  func(pebble.DataCorruptionInfo) {}, // the read that met it returns an error
		},
	}
	for i := range e.options.Levels {
		e.options.Levels[i].BlockSize = 8 << 10
		e.options.Levels[i].Compression = func() *sstable.CompressionProfile { return sstable.SnappyCompression }
	}
	e.options.EnsureDefaults()
	err := e.unlessDead(func() error {
		db, err := pebble.Open(path, e.options)
		e.db = db
		return err
	})
	// Whatever the system did not refuse, Pebble has found wrong with the files.
	if err != nil && mustExist && !errors.Is(err, ErrDamaged) && (errors.Is(err, fs.ErrNotExist) || !errors.As(err, new(syscall.Errno))) {
		err = codec.Damaged("%v", err)
	}
	if err != nil {
		e.kill(err)
		e.closed.Store(true)
		return nil, err
	}
	return e, nil
}

func (e *engine) Infof(string, ...any)  {}
func (e *engine) Errorf(string, ...any) {}

// Fatalf must not return.
func (e *engine) Fatalf(format string, args ...any) {
	cause := fmt.Errorf(format, args...)
	for _, arg := range args {
		if err, ok := arg.(error); ok {
			cause = err
		}
	}
	e.kill(cause)
	select {}
}

// failInBackground keeps Pebble from retrying at full speed for ever. The caller may hold Pebble's
// lock, so it is parked only once nobody else can need that.
func (e *engine) failInBackground(cause error) {
	e.kill(cause)
	if e.closed.Load() {
		select {}
	}
	time.Sleep(100 * time.Millisecond)
}

func (e *engine) close() error {
	defer e.closed.Store(true)
	return e.unlessDead(e.db.Close)
}

func (e *engine) kill(cause error) {
	e.killOnce.Do(func() {
		e.cause = fmt.Errorf("%w; the database must be opened again", classify(cause))
		close(e.dead)
	})
}

func (e *engine) err() error {
	select {
	case <-e.dead:
		return e.cause
	default:
		return nil
	}
}

// unlessDead runs a call that writes, and returns early if the engine dies meanwhile.
func (e *engine) unlessDead(call func() error) error {
	if err := e.err(); err != nil {
		return err
	}
	done := make(chan error, 1)
	go func() {
		defer func() {
			if p := recover(); p != nil {
				e.Fatalf("%v", p)
			}
		}()
		done <- call()
	}()
	select {
	case err := <-done:
		return classify(err)
	case <-e.dead:
		return e.cause
	}
}

// classify marks the errors that mean damage.
func classify(err error) error {
	if err != nil && !errors.Is(err, ErrDamaged) && pebble.IsCorruptionError(err) {
		if info := pebble.ExtractDataCorruptionInfo(err); info != nil {
			return codec.Damaged("%s: %v", info.Path, info.Details)
		}
		return codec.Damaged("%v", err)
	}
	return err
}

// get returns a copy of a key's value, or nil.
func get(r pebble.Reader, key []byte) ([]byte, error) {
	value, closer, err := r.Get(key)
	if errors.Is(err, pebble.ErrNotFound) {
		return nil, nil
	}
	if err != nil {
		return nil, classify(err)
	}
	return append([]byte{}, value...), closer.Close()
}

// errStop ends a scan without an error.
var errStop = errors.New("stop")

// scan visits the keys from lower up to but not including upper.
func scan(r pebble.Reader, lower, upper []byte, visit func(key, value []byte) error) error {
	it, err := r.NewIter(&pebble.IterOptions{LowerBound: lower, UpperBound: upper})
	if err != nil {
		return classify(err)
	}
	err = scanFrom(it, lower, visit)
	return cmp.Or(err, classify(it.Close()))
}

func scanFrom(it *pebble.Iterator, lower []byte, visit func(key, value []byte) error) error {
	for ok := it.SeekGE(lower); ok; ok = it.Next() {
		value, err := it.ValueAndErr()
		if err == nil {
			err = visit(it.Key(), value)
		}
		if errors.Is(err, errStop) {
			return nil
		}
		if err != nil {
			return classify(err)
		}
	}
	return classify(it.Error())
}

func scanPrefix(r pebble.Reader, prefix []byte, visit func(key, value []byte) error) error {
	return scan(r, prefix, after(prefix), visit)
}
