package db

import (
	"errors"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/db/internal/lens"
	"github.com/lcdb-go/lcdb/db/internal/plan"
	"github.com/lcdb-go/lcdb/db/internal/store"
	"github.com/lcdb-go/lcdb/index"
)

// The errors of this package wrap these, for use with [errors.Is]. A bad query wraps [query.ErrInvalid].
var (
	// ErrNoDatabase means that there is no database at the path.
	ErrNoDatabase = store.ErrNoDatabase
	// ErrNotDatabase means that the path is a file, or a folder that holds other things.
	ErrNotDatabase = store.ErrNotDatabase
	// ErrNewerFormat means that a later version of lcdb wrote the database.
	ErrNewerFormat = store.ErrNewerFormat
	// ErrInUse means that another process, or another DB in this one, holds the lock for writing.
	ErrInUse = store.ErrInUse
	// ErrDamaged means that the stored bytes are not what was written.
	ErrDamaged = store.ErrDamaged
	// ErrUnknownOutcome means that the disk failed between taking a commit and confirming it. Open the database again, and
	// look whether the change is there. After any other error but [ErrUntidy], a change is not stored.
	ErrUnknownOutcome = store.ErrUnknownOutcome
	// ErrUntidy comes from [DB.Close] and [Graph.Optimize]. Every commit is stored, and only the work after it has failed.
	ErrUntidy = store.ErrUntidy
	// ErrReadOnly means that a write was asked of a database opened read-only.
	ErrReadOnly = store.ErrReadOnly
	// ErrClosed means that the database has been closed.
	ErrClosed = store.ErrClosed
	// ErrNoGraph means that the database has no graph of that name.
	ErrNoGraph = store.ErrNoGraph
	// ErrGraphExists means that a load would overwrite a graph.
	ErrGraphExists = store.ErrGraphExists
	// ErrNoVertex means that the graph has no vertex of that name.
	ErrNoVertex = lens.ErrNoVertex
	// ErrNoIndex means that the graph has no index of that name.
	ErrNoIndex = errors.New("no such index")
	// ErrIndexExists means that the graph has an index of that name.
	ErrIndexExists = errors.New("index exists already")
	// ErrIndexTooLarge means that an index would not fit on the disk, or in the size allowed.
	ErrIndexTooLarge = index.ErrTooLarge
	// ErrNoLog means that the index was created without [IndexOptions.Log].
	ErrNoLog = errors.New("the index has no log")
	// ErrLogGap means that a log was to be read from an entry that it no longer has, or never had.
	ErrLogGap = index.ErrLogGap
	// ErrTxDone means that the transaction has been committed or rolled back.
	ErrTxDone = errors.New("the transaction has ended")
	// ErrMemory means that a query needs more memory than it is allowed.
	ErrMemory = plan.ErrMemory
	// ErrTooLarge means that there are 2^64 or more cycles of one length, or that one edge closes so many.
	ErrTooLarge = cycles.ErrTooLarge
	// ErrRepeat means that a row of a [Delivery] equals an edge that was stored before.
	ErrRepeat = errors.New("stored already")
	// ErrNoKey means that an edge lacks the key that its graph needs. It comes with [ErrInvalidInput].
	ErrNoKey = errors.New("no key")
	// ErrInvalidInput means that a name or an attribute cannot be stored.
	ErrInvalidInput = errors.New("invalid input")
)
