package disk

import (
	"bytes"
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
	Db      *pebble.DB
	options *pebble.Options

	disk      vfs.FS
	path      string
	manifests atomic.Uint64 // the number of the latest one that this engine has begun
	writing   sync.RWMutex  // held for reading during each change to a file or to the folder
	detached  *still        // takes the place of the disk, once it is set; guarded by writing

	home atomic.Pointer[fs.FileInfo] // the folder that was at the path, while the engine writes to it

	killOnce sync.Once
	dead     chan struct{}
	cause    error
	closed   atomic.Bool
}

// openEngine opens Pebble in a folder. Unless the size of its cache is positive, it is the usual one.
func openEngine(disk vfs.FS, path string, cacheSize int64, readOnly, mustExist bool) (*engine, error) {
	const usualCache, leastTable, mostTable = 32 << 20, 1 << 20, 16 << 20
	if cacheSize <= 0 {
		cacheSize = usualCache
	}
	e := &engine{disk: disk, path: path, dead: make(chan struct{})}
	e.options = &pebble.Options{
		FS:                 files{disk, e},
		ReadOnly:           readOnly,
		ErrorIfNotExists:   mustExist,
		FormatMajorVersion: pebble.FormatValueSeparation,
		CacheSize:          cacheSize,
		MemTableSize:       uint64(min(max(cacheSize/2, leastTable), mostTable)), // which Pebble takes out of the cache
		// Pebble compacts at half this many overlapping flushes. Scattered writes make that rewrite
		// the whole graph, so it waits for a third flush.
		L0CompactionThreshold: 6,
		MaxManifestFileSize:   manifestSize,
		Cleaner:               deleter{},
		DisableTableStats:     readOnly,
		Logger:                e,
		EventListener: &pebble.EventListener{
			ManifestCreated: func(info pebble.ManifestCreateInfo) { e.manifests.Store(uint64(info.FileNum)) },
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
		e.Db = db
		return err
	})
	// Whatever the system did not refuse, Pebble has found wrong with the files.
	if err != nil && mustExist && !errors.Is(err, codec.ErrDamaged) && (errors.Is(err, fs.ErrNotExist) || !errors.As(err, new(syscall.Errno))) {
		err = codec.Damaged("%v", err)
	}
	if err != nil {
		e.kill(err)
		e.closed.Store(true)
		return nil, err
	}
	return e, nil
}

// Infof drops Pebble's log.
func (e *engine) Infof(string, ...any) {}

// Errorf drops Pebble's log, since each failure also comes as an error.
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

// close closes Pebble, unless a failure has stopped it.
func (e *engine) close() error {
	defer e.closed.Store(true)
	return e.unlessDead(e.Db.Close)
}

// kill makes every later call fail with the cause.
func (e *engine) kill(cause error) {
	e.killOnce.Do(func() {
		e.cause = fmt.Errorf("%w; the database must be opened again", Classify(cause))
		close(e.dead)
	})
}

// Err returns the cause for which the engine was killed, or nil.
func (e *engine) Err() error {
	select {
	case <-e.dead:
		return e.cause
	default:
		return nil
	}
}

// unlessDead runs a call that writes, and returns early if the engine dies meanwhile.
func (e *engine) unlessDead(call func() error) error {
	if err := e.Err(); err != nil {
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
		return Classify(err)
	case <-e.dead:
		return e.cause
	}
}

// ErrUnknownOutcome is exported and documented by package db.
var ErrUnknownOutcome = errors.New("it is unknown whether the change is stored")

// commit makes a batch durable, which sets a key to a value that it has never had. A failure kills the engine. The
// batch is then not stored, unless the error wraps [ErrUnknownOutcome].
func (e *engine) commit(batch *pebble.Batch, key, value []byte) error {
	if err := cmp.Or(e.errOrDisplaced(), batch.Set(key, value, nil)); err != nil {
		return err
	}
	durable := make(chan struct{})
	err := e.unlessDead(func() error {
		err := batch.Commit(pebble.Sync)
		if err == nil {
			close(durable)
		}
		return err
	})
	if err == nil {
		return nil
	}
	e.kill(err)
	if found, errRead := e.readAfterDeath(key); errRead == nil && !bytes.Equal(found, value) {
		return err
	}
	const patience = 100 * time.Millisecond
	select {
	case <-durable: // it was other work that failed
		return nil
	case <-time.After(patience):
		return fmt.Errorf("%w, since the disk failed before it confirmed the write; look at the graph before you repeat it: %w", ErrUnknownOutcome, err)
	}
}

// readAfterDeath returns the value that the next open will find for a key.
func (e *engine) readAfterDeath(key []byte) ([]byte, error) {
	e.writing.Lock() // a write that began in time ends first, and no other begins
	defer e.writing.Unlock()
	next, err := openEngine(e.disk, e.path, 0, true, true)
	if err != nil {
		return nil, err
	}
	value, err := Get(next.Db, key)
	return value, cmp.Or(err, next.close())
}

// Classify marks the errors that mean damage.
func Classify(err error) error {
	if err != nil && !errors.Is(err, codec.ErrDamaged) && pebble.IsCorruptionError(err) {
		if info := pebble.ExtractDataCorruptionInfo(err); info != nil {
			return codec.Damaged("%s: %v", info.Path, info.Details)
		}
		return codec.Damaged("%v", err)
	}
	return err
}

// Get returns a copy of a key's value, or nil.
func Get(r pebble.Reader, key []byte) ([]byte, error) {
	value, closer, err := r.Get(key)
	if errors.Is(err, pebble.ErrNotFound) {
		return nil, nil
	}
	if err != nil {
		return nil, Classify(err)
	}
	return append([]byte{}, value...), closer.Close()
}

// ErrStop ends a scan without an error.
var ErrStop = errors.New("stop")

// Scan visits the keys from lower up to but not including upper.
func Scan(r pebble.Reader, lower, upper []byte, visit func(key, value []byte) error) error {
	it, err := r.NewIter(&pebble.IterOptions{LowerBound: lower, UpperBound: upper})
	if err != nil {
		return Classify(err)
	}
	err = scanFrom(it, lower, visit)
	return cmp.Or(err, Classify(it.Close()))
}

func scanFrom(it *pebble.Iterator, lower []byte, visit func(key, value []byte) error) error {
	for ok := it.SeekGE(lower); ok; ok = it.Next() {
		value, err := it.ValueAndErr()
		if err == nil {
			err = visit(it.Key(), value)
		}
		if errors.Is(err, ErrStop) {
			return nil
		}
		if err != nil {
			return Classify(err)
		}
	}
	return Classify(it.Error())
}

// ScanPrefix visits the keys that start with a prefix, in order.
func ScanPrefix(r pebble.Reader, prefix []byte, visit func(key, value []byte) error) error {
	return Scan(r, prefix, After(prefix), visit)
}

// After returns the least key that is greater than every key with the given prefix.
func After(prefix []byte) []byte {
	end := append([]byte(nil), prefix...)
	for end[len(end)-1] == 0xff {
		end = end[:len(end)-1]
	}
	end[len(end)-1]++
	return end
}
