package edgefile

import (
	"cmp"
	"fmt"
	"iter"
	"maps"
	"runtime"
	"slices"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/internal/text/timetext"
)

// gathering is what all inputs have said of the graph so far, apart from its edges.
type gathering struct {
	options  settings
	vertices []string
	schema   db.Schema
	hints    hints

	kept        map[string]bool // names of properties of edges
	described   vertexSet
	definitions []definition      // that hold for these inputs
	rates       map[string]factor // likewise, by currency

	blockSize   int // tests make it tiny
	chunksAhead int // how many blocks of delimited text may be parsed ahead of their turn

	directedIn, undirectedIn string // the first input that said so
	timesIn                  string // the first input that had times
}

// newGathering starts from what the graph that the edges are for has shown.
func newGathering(options settings) *gathering {
	r := &gathering{options: options, kept: map[string]bool{}, schema: db.Schema{Columns: map[string]string{}}}
	r.blockSize = blockSize
	if cores := runtime.GOMAXPROCS(0); cores > 1 && !options.Live {
		r.chunksAhead = min(cores+2, maxChunksAhead)
	}
	if options.Like != nil {
		r.hints = readHints(options.Like)
	}
	r.rates = parseRates(r.hints.rates)
	if like := options.Like; like != nil && !timetext.Undecided(like.TimeUnit, like.Columns, like.Hints) {
		r.options.TimeUnit = cmp.Or(options.TimeUnit, like.TimeUnit)
		r.timesIn, r.schema.TimeUnit = "the graph", like.TimeUnit
	}
	return r
}

// newFile starts the reading of an input of edges.
func (r *gathering) newFile(name string, yield func(db.Edge, error) bool) *file {
	f := &file{source: source{settings: r.options, summary: findings{Name: name}, blockSize: r.blockSize}, reader: r, yield: yield}
	if f.Like != nil {
		f.usual = f.Like.Columns
	}
	return f
}

// Vertices yields the vertices that were declared apart from their edges.
func (r *gathering) Vertices() iter.Seq[string] { return slices.Values(r.vertices) }

func (r *gathering) notice(format string, args ...any) {
	if r.options.Notice != nil {
		r.options.Notice(fmt.Sprintf(format, args...))
	}
}

// Schema returns what the inputs read so far said about the graph.
func (r *gathering) Schema() db.Schema {
	s := r.schema
	s.Undirected = r.isUndirected()
	s.Columns, s.Hints = maps.Clone(s.Columns), r.hints.stored()
	s.Kept = slices.Sorted(maps.Keys(r.kept))
	if r.timesIn == "" && s.Columns["time"] != "" {
		if s.Hints == nil {
			s.Hints = map[string]string{}
		}
		s.Hints[timetext.KindHint] = timetext.KindOpen
	}
	return s
}

func (r *gathering) isUndirected() bool { return r.options.Undirected || r.undirectedIn != "" }
