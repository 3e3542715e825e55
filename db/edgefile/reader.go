// Package edgefile reads and writes graphs in the forms in which people save them.
//
// Formats, compression, delimiters, headers and the spelling of numbers and dates are
// recognized from a file's content. What a file leaves in doubt is an error that names the field
// of [Options] which settles it. docs/files.md has the rules and limits.
package edgefile

import (
	"errors"
	"io"
	"iter"
	"os"
	"slices"
	"strconv"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/table"
	"github.com/lcdb-go/lcdb/internal/text/message"
)

// The errors of this package wrap these, for use with [errors.Is].
var (
	// ErrBadRow means that one row cannot be read. [Options.SkipBadRows] goes on after it.
	ErrBadRow = scan.ErrBadRow
	// ErrBadFile means that a file is malformed, cut short or beyond a limit.
	ErrBadFile = scan.ErrBadFile
	// ErrAmbiguous means that a file can be read in several ways, and an option must choose.
	ErrAmbiguous = scan.ErrAmbiguous
	// ErrBadOption means that an option is invalid, or does not fit the file.
	ErrBadOption = scan.ErrBadOption
)

// Input is one file to read.
type Input struct {
	Name string // for messages
	Open func() (io.ReadCloser, error)
}

// File returns the input at a path: a file, or a folder of Parquet files that are the parts of one table.
func File(path string) Input {
	return Input{path, func() (io.ReadCloser, error) { return os.Open(path) }}
}

// Stream returns an input that reads from r and leaves it open.
func Stream(name string, r io.Reader) Input {
	return Input{name, func() (io.ReadCloser, error) { return io.NopCloser(r), nil }}
}

// Summary says how one input was understood.
type Summary struct {
	Name        string
	Format      string
	Compression string // empty for none
	Encoding    string // empty for a binary format
	Delimiter   byte   // zero unless the format has one
	Header      []string
	Columns     map[string]string // as in [db.Schema], and "currency"; for a table of vertices, only "vertex"
	Edges       int64
	Vertices    int64   // rows of a table of vertices
	Skipped     int64   // bad rows left out
	FirstBad    []error // the first few of them
}

// Reader reads inputs as one graph. It is a [db.VertexSource], and is for one goroutine.
// It parses delimited text on all cores, but reads, yields and gives notices only on that goroutine.
// Parquet alone is read ahead on another, through ReadAt.
type Reader struct {
	options    Options
	inputs     []Input
	summaries  []Summary
	graph      *table.Gathering
	current    *table.File
	rowsBefore int64 // of the inputs before that one

	borrowedNames func() []string // nil unless a load has lent them
}

// NewReader returns a reader that opens each input in its turn.
func NewReader(options Options, inputs ...Input) *Reader {
	return &Reader{options: options, inputs: inputs, graph: table.NewGathering(options.settings(), options.Like)}
}

// Edges yields the edges of all inputs, after it has read the rates and the tables of vertices.
// An error ends the sequence.
func (r *Reader) Edges() iter.Seq2[db.Edge, error] {
	return func(yield func(db.Edge, error) bool) {
		if err := r.read(yield); err != nil && !errors.Is(err, scan.ErrStopped) {
			yield(db.Edge{}, err)
		}
	}
}

func (r *Reader) read(yield func(db.Edge, error) bool) error {
	if err := r.prepare(); err != nil {
		return err
	}
	r.graph.HasSeveralInputs = len(r.inputs) > 1
	review := r.newReview()
	strangers := r.graph.NewStrangerCheck()
	for _, input := range r.inputs {
		f := r.graph.NewFile(input.Name, yield)
		r.rowsBefore, r.current = r.Row(), f
		mayLeave := func() bool { return strangers.IsOver(f) && !r.graph.ReadsStatements() && !f.HasIDSpaces } // leaving would take their watches away too
		review.watch(f, mayLeave)
		strangers.Watch(f)
		r.graph.WatchStatements(f)
		err := readInput(f, input)
		r.summaries = append(r.summaries, Summary(f.Summary))
		if err != nil {
			return err
		}
	}
	if err := strangers.Report(r.graph); err != nil {
		return err
	}
	return review.report()
}

// Place is where a row stands.
type Place struct {
	Name string // of the input
	Line int64  // from 1; in a format without lines the row's number, or zero
}

// String writes a place as the errors of a [Reader] do.
func (p Place) String() string {
	if p.Line == 0 {
		return p.Name
	}
	return p.Name + ":" + strconv.FormatInt(p.Line, 10)
}

// Place returns that of the edge which [Reader.Edges] has yielded last.
func (r *Reader) Place() Place {
	if r.current == nil {
		return Place{}
	}
	return Place{r.current.Summary.Name, r.current.Line}
}

// Row makes the reader a [db.RowNumberer]. It counts the rows of tables after their headers, through all inputs, and also those
// that gave no edge. In other formats each edge is a row.
func (r *Reader) Row() int64 {
	if r.current == nil {
		return 0
	}
	return r.rowsBefore + r.current.Rows()
}

// prepare reads all that is not edges. It is small, so a mistake in it shows at once.
func (r *Reader) prepare() error {
	if r.options.VertexID != "" && len(r.options.Vertices) == 0 {
		return scan.BadOption("%v needs %v", message.Option("VertexID"), message.Option("Vertices"))
	}
	if err := r.graph.GatherDefinitions(); err != nil {
		return err
	}
	if rates := r.options.Rates; rates.Open != nil {
		if err := r.graph.ReadRates(rates.Name, func(f *table.File) error { return readInput(f, rates) }); err != nil {
			return err
		}
	}
	for _, input := range r.options.Vertices {
		isAlone := len(r.inputs) == 0
		summary, err := r.graph.ReadVertexTable(input.Name, isAlone, func(f *table.File) error { return readInput(f, input) })
		r.summaries = append(r.summaries, Summary(summary))
		if err != nil {
			return err
		}
	}
	return nil
}

// Vertices yields the vertices that the inputs read so far declared apart from their edges.
func (r *Reader) Vertices() iter.Seq[string] { return slices.Values(r.graph.Declared) }

// Schema returns what the inputs read so far said about the graph.
func (r *Reader) Schema() db.Schema { return r.graph.Schema() }

// Currencies returns how many currencies, up to two, the unconverted amounts of the graph and of the inputs are known to
// have. With [Options.Live] it may grow at any edge, and [Reader.Schema] then has news for the graph.
func (r *Reader) Currencies() int { return len(r.graph.Hints.Samples.Currencies) }

// Summaries describes the inputs that have been read.
func (r *Reader) Summaries() []Summary { return r.summaries }

// VertexProperties yields, once each, the vertices to which the inputs read so far gave properties.
// An empty cell of a table of vertices gives an empty value, which [db.Tx.SetVertex] takes as a removal.
// It never yields an error: [Reader.Edges] reads these inputs too, and reports what is wrong with them.
func (r *Reader) VertexProperties() iter.Seq2[db.Vertex, error] { return r.graph.VertexProperties() }
