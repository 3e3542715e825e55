package edgefile

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/table"
	"github.com/lcdb-go/lcdb/internal/text/intern"
	"github.com/lcdb-go/lcdb/internal/text/lookalike"
	"github.com/lcdb-go/lcdb/internal/text/message"
)

// BorrowNames makes the reader a [db.NameBorrower]: it checks those names for signs of a misread file.
func (r *Reader) BorrowNames(names func() []string) { r.borrowedNames = names }

// review looks at what all inputs came to, and stops or gives a notice if that is unlikely to be what was meant.
type review struct {
	reader *Reader
	edges  int64
	first  db.Edge
	// Of the signs that the wrong columns were taken for the ends, each holds until an edge disproves it.
	onlyLoops bool
	sides     *sides

	names           *intern.Names // nil if they are borrowed
	toldZeroAddress bool

	recent    lookalike.Recent // the names of a live input
	toldTwins [lookalike.Differences]bool
}

// liveSample is how many edges of a live input have their names kept for the report, since it may have no end.
const liveSample = 10_000

func (r *Reader) newReview() *review {
	v := &review{reader: r}
	if r.options.Live || r.borrowedNames == nil {
		v.names = new(intern.Names)
	}
	if r.options.Like == nil && !r.options.Merged { // the rows of a change may well look so
		v.onlyLoops, v.sides = true, &sides{ends: map[string]int{}}
	}
	if r.options.Live {
		v.recallStoredNames()
	}
	return v
}

// watch looks at a file's edges until they can tell no more and mayLeave agrees. The rest cost nothing.
func (v *review) watch(f *table.File, mayLeave func() bool) {
	yield, live := f.Yield, f.Live
	f.Yield = func(e db.Edge, err error) bool {
		if live && !f.Merged {
			if err := cmp.Or(v.checkTwins(f, e.From), v.checkTwins(f, e.To)); err != nil {
				yield(db.Edge{}, err)
				return false
			}
		}
		if e.Label != "" {
			v.reader.graph.Hints.Samples.AddLabel(e.Label)
		}
		if v.onlyLoops || v.sides != nil || v.names != nil || live {
			v.observe(&e)
		} else if e.Label == "" && f.Summary.Delimiter != 0 && f.Summary.Columns["label"] == "" && mayLeave() {
			f.Yield = yield
		}
		return yield(e, err)
	}
}

func (v *review) observe(e *db.Edge) {
	if v.edges == 0 {
		v.first = db.Edge{From: strings.Clone(e.From), To: strings.Clone(e.To)}
	}
	v.edges++
	v.onlyLoops = v.onlyLoops && e.From == e.To
	if v.sides != nil && v.sides.meet(e.From, e.To) {
		v.sides = nil
	}
	if v.names != nil && (!v.reader.options.Live || v.edges <= liveSample) {
		v.names.ID(e.From)
		v.names.ID(e.To)
	}
	if v.reader.options.Live {
		v.checkAddress(e.From)
		v.checkAddress(e.To)
	}
}

// report is for after the last edge.
func (v *review) report() error {
	r := v.reader
	var names []string
	if v.names != nil {
		names = v.names.All()
	} else {
		names = r.borrowedNames()
	}
	if !r.options.Live { // or else each was checked as it came
		for _, name := range names {
			v.checkAddress(name)
		}
		if found, err := r.reportTwins(r.withStoredTwins(names)); found { // twins would explain the rest, and have another cure
			return err
		}
	}
	if slices.Contains(v.toldTwins[:], true) {
		return nil
	}
	return v.reportEnds(names)
}

func (v *review) reportEnds(names []string) error {
	r := v.reader
	example := fmt.Sprintf("the first edge is from %.40q to %.40q", v.first.From, v.first.To)
	cure := message.New("if the ends are in other columns, %v and %v", message.Option("Source").Set(), message.Option("Target"))
	otherFormat := message.New("if the file has another format, %v", message.Option("Format").Set())
	isGuess, isUndirected := r.isLastGuess(), r.graph.IsUndirected()
	switch odd := unlikeNames(names); {
	case !r.guessedColumns():
	case isGuess && odd != "":
		doubt := message.New("the text has no header, and names such as %.40q look like code or prose: %s; if it is a list of edges, %v and %v; %s",
			odd, example, message.Option("Source").Set("1"), message.Option("Target").To("2"), otherFormat)
		if slices.Contains(operators, v.first.To) && !r.options.Live && !r.graph.IsGivenAsReal(odd) {
			return scan.Ambiguous("%v", doubt)
		}
		r.graph.Notify("%v", doubt)
	case v.onlyLoops && v.edges >= 2:
		r.graph.Notify("every edge is a self-loop: %s; %s", example, cure)
	case v.sides == nil || v.edges < 3:
	case v.sides.both == 0 && !isUndirected:
		claim := "no name is both a source and a target"
		if len(v.sides.ends) >= mostSided {
			claim = fmt.Sprintf("none of the first %d names is both a source and a target", mostSided)
		}
		r.graph.Notify("%s: %s; %s; %s; if direction does not matter, %v", claim, example, cure, otherFormat, message.Option("Undirected").Set("true"))
	case isGuess && r.graph.UndirectedIn == "" && 25*v.sides.both < len(v.sides.ends):
		r.graph.Notify("the two ends share %d of %d names: %s; %s; %s", v.sides.both, len(v.sides.ends), example, cure, otherFormat)
	}
	return nil
}

// isLastGuess reports whether an input is read as edges only since it was nothing else, and has no header.
func (r *Reader) isLastGuess() bool {
	isPlain := func(s Summary) bool { return s.Header == nil && s.Delimiter != 0 && s.Edges > 0 }
	return r.options.Format == "" && r.options.Source == "" && r.options.Like == nil && slices.ContainsFunc(r.summaries, isPlain)
}

// guessedColumns reports whether an input was a table. Another format leaves no doubt about the ends, and
// neither does the header of a graph database's export, where edges from one kind of vertex to another are usual.
func (r *Reader) guessedColumns() bool {
	for _, s := range r.summaries {
		marked := strings.Contains(s.Columns["source"], ":START_ID") || s.Columns["source"] == "~from"
		if formatNamed(s.Format).isTable && s.Edges > 0 && !marked {
			return true
		}
	}
	return false
}

// sides notes at which end of an edge each of the first names has stood.
type sides struct {
	ends map[string]int // a bit for each end
	both int
}

const mostSided = 50_000

// meet reports whether enough names have been both a source and a target to leave no doubt.
func (s *sides) meet(from, to string) bool {
	const enough = 20
	s.note(from, 1)
	s.note(to, 2)
	return s.both >= enough
}

func (s *sides) note(name string, end int) {
	before, known := s.ends[name]
	if before&end != 0 || (!known && len(s.ends) >= mostSided) {
		return
	}
	s.ends[strings.Clone(name)] = before | end
	if known {
		s.both++
	}
}
