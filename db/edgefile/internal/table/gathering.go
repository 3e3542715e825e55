package table

import (
	"cmp"
	"maps"
	"runtime"
	"slices"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/amounttext"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
	"github.com/lcdb-go/lcdb/internal/text/message"
)

// Gathering is what all inputs have said of the graph so far, apart from its edges.
type Gathering struct {
	options  scan.Settings
	like     *db.Schema // of the graph that the edges are for, if it exists
	Declared []string
	Known    db.Schema
	Hints    hints

	kept        map[string]bool // names of properties of edges
	described   vertexSet
	definitions []definition                 // that hold for these inputs
	rates       map[string]amounttext.Factor // likewise, by currency
	unmatched   map[transfer]int             // bookings of statements whose other side has not been read
	names       nameRules
	rows        *rowSet // of the tables that have ids
	digestZeros uint    // those of that set, which a chunk may know as they were
	hasOwnRates bool    // they were given, and are not just remembered

	HasSeveralInputs bool
	spaceOfID        map[string]string // under Neo4j's headers

	BlockSize   int // tests make it tiny
	ChunksAhead int // how many blocks of delimited text may be parsed ahead of their turn

	directedIn, UndirectedIn string // the first input that said so
	endKeysIn                string // the first input whose keys were its ends
	timesIn                  string // the first input that had times
}

// NewGathering starts from what the graph that the edges are for has shown.
func NewGathering(options scan.Settings, like *db.Schema) *Gathering {
	r := &Gathering{options: options, like: like, kept: map[string]bool{}, Known: db.Schema{Columns: map[string]string{}}}
	r.BlockSize = scan.BlockSize
	if cores := runtime.GOMAXPROCS(0); cores > 1 && !options.Live {
		r.ChunksAhead = min(cores+2, maxChunksAhead)
	}
	if like != nil {
		r.Hints = readHints(like)
	}
	r.Hints.noStatements = r.Hints.noStatements || options.NoStatements
	r.gatherNames()
	r.rates = parseRates(r.Hints.rates)
	if like != nil && !like.TimesAreUndecided() {
		r.options.TimeUnit = cmp.Or(options.TimeUnit, like.TimeUnit)
		r.timesIn, r.Known.TimeUnit = "the graph", like.TimeUnit
	}
	return r
}

// NewFile starts the reading of an input of edges.
func (r *Gathering) NewFile(name string, yield func(db.Edge, error) bool) *File {
	f := &File{Input: scan.Input{Settings: r.options, Summary: scan.Summary{Name: name}, BlockSize: r.BlockSize}, Graph: r, Like: r.like, Yield: yield}
	if f.Like != nil {
		f.Usual = f.Like.Columns
	}
	return f
}

// Notify gives a notice that concerns no one file.
func (r *Gathering) Notify(format string, args ...any) {
	if r.options.Notice != nil {
		r.options.Notice(message.New(format, args...))
	}
}

// Schema returns what the inputs read so far said about the graph.
func (r *Gathering) Schema() db.Schema {
	s := r.Known
	s.Undirected = r.IsUndirected()
	s.Columns, s.Hints = maps.Clone(s.Columns), r.Hints.stored()
	s.Vocabulary = db.Vocabulary(r.Hints.Samples.Clone())
	s.Vocabulary.ConvertsCurrencies, s.Vocabulary.AmountsAreRates = r.Hints.currency != "", r.Hints.reverse != ""
	s.Kept = slices.Sorted(maps.Keys(r.kept))
	if r.timesIn == "" && s.Columns["time"] != "" {
		s.TimeKind = db.TimesOpen
	}
	return s
}

// IsUndirected reports whether an option or an input has said so.
func (r *Gathering) IsUndirected() bool { return r.options.Undirected || r.UndirectedIn != "" }
