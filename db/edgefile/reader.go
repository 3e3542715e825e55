// Package edgefile reads and writes graphs in the forms in which people save them.
//
// Formats, compression, text encoding, delimiters, headers and the spelling of numbers and dates are
// recognized from a file's content. What a file leaves in doubt is an error that names the field
// of [Options] which settles it. docs/files.md has the rules and limits.
package edgefile

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"iter"
	"maps"
	"os"
	"runtime"
	"slices"
	"time"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/internal/text/timetext"
)

// The errors of this package wrap these, for use with [errors.Is].
var (
	// ErrBadRow means that one row cannot be read. [Options.SkipBadRows] goes on after it.
	ErrBadRow = errors.New("bad row")
	// ErrBadFile means that a file is malformed, cut short or beyond a limit.
	ErrBadFile = errors.New("bad file")
	// ErrAmbiguous means that a file can be read in several ways, and an option must choose.
	ErrAmbiguous = errors.New("ambiguous file")
	// ErrBadOption means that an option is invalid, or does not fit the file.
	ErrBadOption = errors.New("bad option")
)

// None as a column in [Options] leaves the role unfilled, whatever the header says.
const None = "none"

// Options overrule what a [Reader] would find out for itself.
type Options struct {
	// Format is one of [Formats].
	Format string
	// Encoding is a name such as utf-8, utf-16le or windows-1252.
	Encoding string
	// Delimiter separates cells. A space stands for any run of spaces and tabs.
	Delimiter byte
	// Sheet names the worksheet of an xlsx file; the default is the first that has cells.
	// In a JSON document it is the path of the table, such as data.transfers.
	Sheet string
	// Header says whether the first row names the columns.
	Header *bool
	// NoComments reads lines that start with # or % as rows.
	NoComments bool

	// Source, Target, Time, Amount and Label each give a column by name, or by position from 1.
	// Source and Target may join several, as in "bank+account", which gives names like 010/8000EBD30.
	// In JSON and Parquet a column may be a path, such as sender.iban.
	Source, Target, Time, Amount, Label string
	// Define adds columns, each as NAME=EXPR, where the expression may name the file's columns and earlier
	// definitions. One takes the place of a column with its name. Unless it fills a role, it is a property.
	Define []string
	// Currency gives the column of currencies, or is [None]. Each amount is multiplied by its currency's
	// rate, and the amount and the currency as they were written become properties.
	Currency string
	// Rates is a table with the columns currency and rate.
	Rates Input
	// Like is the schema of a graph that the edges are for. Its header, columns and forms of times and
	// amounts settle what the file leaves open, and dates may not join numbers or numbers dates.
	// Its definitions, joined ends and rates hold too, except for a file that [Export] wrote.
	Like *db.Schema
	// Keep gives the columns to keep as properties, or is just "all".
	Keep []string
	// KeepNamed keeps further columns, by the names that a query has for them: see Query.Columns in package query.
	// A name need not match. If one does not, a new graph that is not Live gets all columns, so that
	// the query's error can list them.
	KeepNamed []string

	// Vertices are tables with a header and a row for each vertex. One column names the vertex, and the
	// others are its properties. Of the other options only Encoding and SkipBadRows hold for them, and
	// if there are no edge files also Format, Delimiter, Sheet and NoComments.
	Vertices []Input
	// VertexID gives that column, as Source does. The default is one with a usual name, or else the first.
	VertexID string

	// TimeFormat is dmy, mdy, excel (day numbers) or a strftime pattern.
	TimeFormat string
	// TimeUnit is the unit of times that are plain numbers. Zero means seconds.
	TimeUnit time.Duration
	// Decimal is the decimal mark of amounts: a point or a comma.
	Decimal byte

	// Undirected ignores the direction of edges.
	Undirected bool
	// SkipBadRows counts bad rows and leaves them out, where otherwise the first one is an error.
	SkipBadRows bool
	// RequireTime makes a row bad if its file has a column of times and the row has none. It is for
	// edges to remove, where one without a time stands for all of its pair.
	RequireTime bool
	// Live yields each row as soon as it arrives, and so judges the input by its first row alone.
	Live bool
	// Notice, if set, is told what was left out or assumed.
	Notice func(message string)
}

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
type Reader struct {
	lentNames

	options   Options
	inputs    []Input
	summaries []Summary
	vertices  []string
	schema    db.Schema
	hints     hints

	kept        map[string]bool // names of properties of edges
	described   vertexSet
	definitions []definition      // that hold for these inputs
	rates       map[string]factor // likewise, by currency

	blockSize   int // tests make it tiny
	chunksAhead int // how many blocks of delimited text may be parsed ahead of their turn

	directedIn, undirectedIn string // the first input that said so
	timesIn                  string // the first input that had times
}

// NewReader returns a reader that opens each input in its turn.
func NewReader(options Options, inputs ...Input) *Reader {
	r := &Reader{options: options, inputs: inputs, kept: map[string]bool{}, schema: db.Schema{Columns: map[string]string{}}}
	r.blockSize = blockSize
	if cores := runtime.GOMAXPROCS(0); cores > 1 && !options.Live {
		r.chunksAhead = min(cores+2, maxChunksAhead)
	}
	if options.Like != nil {
		r.hints = readHints(options.Like)
	}
	if like := options.Like; like != nil && !timetext.Undecided(like.TimeUnit, like.Columns, like.Hints) {
		r.options.TimeUnit = cmp.Or(options.TimeUnit, like.TimeUnit)
		r.timesIn, r.schema.TimeUnit = "the graph", like.TimeUnit
	}
	return r
}

// Edges yields the edges of all inputs, after it has read the rates and the tables of vertices.
// An error ends the sequence.
func (r *Reader) Edges() iter.Seq2[db.Edge, error] {
	return func(yield func(db.Edge, error) bool) {
		if err := r.prepare(); err != nil {
			yield(db.Edge{}, err)
			return
		}
		review := r.newReview()
		strangers := strangerCheck{set: &r.described, listed: len(r.described.vertices)}
		for _, input := range r.inputs {
			f := &file{Options: r.options, reader: r, yield: yield, summary: Summary{Name: input.Name}}
			if f.Like != nil {
				f.usual = f.Like.Columns
			}
			review.watch(f, func() bool { return strangers.isOver(f) }) // leaving would take its watch away too
			strangers.watch(f)
			err := f.read(input)
			r.summaries = append(r.summaries, f.summary)
			if err != nil {
				if !errors.Is(err, errStopped) {
					yield(db.Edge{}, err)
				}
				return
			}
		}
		strangers.report(r)
		review.report()
	}
}

// prepare reads all that is not edges. It is small, so a mistake in it shows at once.
func (r *Reader) prepare() error {
	if r.options.VertexID != "" && len(r.options.Vertices) == 0 {
		return badOption("Options.VertexID needs Options.Vertices")
	}
	if err := r.gatherDefinitions(); err != nil {
		return err
	}
	if err := r.gatherRates(); err != nil {
		return err
	}
	for _, input := range r.options.Vertices {
		if err := r.readVertexTable(input); err != nil {
			return err
		}
	}
	return nil
}

func badOption(format string, args ...any) error {
	return &fileError{ErrBadOption, fmt.Sprintf(format, args...)}
}

func (r *Reader) notice(format string, args ...any) {
	if r.options.Notice != nil {
		r.options.Notice(fmt.Sprintf(format, args...))
	}
}

// Vertices yields the vertices that the inputs read so far declared apart from their edges.
func (r *Reader) Vertices() iter.Seq[string] { return slices.Values(r.vertices) }

// Schema returns what the inputs read so far said about the graph.
func (r *Reader) Schema() db.Schema {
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

// Summaries describes the inputs that have been read.
func (r *Reader) Summaries() []Summary { return r.summaries }

var errStopped = errors.New("the receiver wants no more edges")

// file is the reading of one input.
type file struct {
	Options
	reader  *Reader
	usual   map[string]string // the columns to prefer
	summary Summary
	yield   func(db.Edge, error) bool
	side    sideTable // takes the rows, if they are not edges

	exported   bool   // it has a mark that only an export has
	escaped    bool   // it has escapedColumn
	currencies string // the ones that have rates, once a message has listed them
}

// fault returns an error of the given kind that names the file and, if it is not zero, the line.
func (f *file) fault(kind error, line int64, format string, args ...any) error {
	return &fileError{kind, f.place(line) + ": " + fmt.Sprintf(format, args...)}
}

func (f *file) place(line int64) string {
	if line == 0 {
		return f.summary.Name
	}
	return fmt.Sprintf("%s:%d", f.summary.Name, line)
}

type fileError struct {
	kind error
	text string
}

func (e *fileError) Error() string { return e.text }
func (e *fileError) Unwrap() error { return e.kind }

func (f *file) notice(line int64, format string, args ...any) {
	if f.Notice != nil {
		f.Notice(f.place(line) + ": " + fmt.Sprintf(format, args...))
	}
}

// tolerate returns nil for a bad row that is to be skipped, and otherwise the error.
func (f *file) tolerate(err error) error {
	const mostKept = 5
	if err == nil || !f.SkipBadRows || !errors.Is(err, ErrBadRow) {
		return err
	}
	f.summary.Skipped++
	if len(f.summary.FirstBad) < mostKept {
		f.summary.FirstBad = append(f.summary.FirstBad, err)
	}
	if f.Live && f.Notice != nil {
		f.Notice("skipped " + err.Error())
	}
	return nil
}

// declareDirection records what the file says about its edges.
func (f *file) declareDirection(line int64, undirected bool) error {
	r := f.reader
	if undirected {
		r.undirectedIn = f.summary.Name
	} else {
		r.directedIn = f.summary.Name
	}
	if r.directedIn == r.undirectedIn && !f.Undirected {
		return f.fault(ErrAmbiguous, line, "some edges are directed and some are not; set Options.Undirected to true to ignore all directions")
	}
	if r.directedIn != "" && r.undirectedIn != "" && !f.Undirected {
		return f.fault(ErrAmbiguous, line, "%s has directed edges and %s has undirected ones; "+
			"set Options.Undirected to true to ignore all directions", r.directedIn, r.undirectedIn)
	}
	return nil
}

// declareTimeUnit records whether the file's times are dates (zero) or numbers.
func (f *file) declareTimeUnit(line int64, unit time.Duration) error {
	r := f.reader
	if r.timesIn != "" && (r.schema.TimeUnit == 0) != (unit == 0) {
		return f.fault(ErrBadFile, line, "of %s and this file, one gives times as dates and the other as numbers; "+
			"load them as separate graphs, or convert one", r.timesIn)
	}
	if r.timesIn == "" {
		r.timesIn, r.schema.TimeUnit = f.summary.Name, unit
	}
	return nil
}
