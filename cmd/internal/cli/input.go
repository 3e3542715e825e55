package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/lcdb-go/lcdb/cmd/internal/command"
	"github.com/lcdb-go/lcdb/cmd/internal/console"
	"github.com/lcdb-go/lcdb/cmd/internal/render"
	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/db/edgefile"
)

// inputFlags say how to read edge files.
type inputFlags struct {
	edgefile.Options
	header, noHeader bool
	vertexPaths      []string
	ratesPath        string
	repeats          string
	queryMemory      int64 // --memory of the query for which the files are read
	// order is that of the file of a query, once it is read, if keepsOrder asks for it.
	keepsOrder bool
	order      *db.InputOrder
	set        *pflag.FlagSet
}

// addInputFlags adds the flags for reading files. On a command that has the query option --label,
// the label's column can be named only as --label-column.
func addInputFlags(cmd *cobra.Command) *inputFlags {
	f, own := &inputFlags{}, &cobra.Command{}
	f.set = own.Flags()
	f.set.SortFlags = false
	f.set.BoolVar(&f.Undirected, "undirected", false, "ignore the direction of edges")
	f.set.StringVar(&f.Source, "source", "", "`COL` that edges leave: a header name, a position from 1, or several as A+B")
	f.set.StringVar(&f.Target, "target", "", "`COL` that edges enter")
	f.set.StringVar(&f.Time, "time", "", "`COL` of times, or 'none'")
	f.set.StringVar(&f.Amount, "amount", "", "`COL` of amounts, or 'none'")
	f.set.StringVar(&f.Label, "label-column", "", "`COL` of labels, or 'none'")
	if cmd.Flags().Lookup("label") == nil {
		f.set.StringVar(&f.Label, "label", "", "same as --label-column `COL`")
	}
	console.ParsedFlag(own, &f.Key, "key", "COL", "COL that tells edges apart, or several as A+B, or source+target: a row replaces the edge with its key", filled)
	f.set.StringSliceVar(&f.Keep, "keep", nil, "`COLS` to keep as properties, or 'all'")
	f.set.StringArrayVar(&f.Define, "define", nil, "a further column `NAME=EXPR`, computed from the row's (repeatable)")
	console.ParsedFlag(own, &f.Reverse, "reverse", "EXPR", "each row also gives an edge back, whose amount is EXPR, such as 1/ask", filled)
	f.set.BoolVar(&f.Statements, "statements", false, "the rows are bank statements: a negative amount leaves the source, a positive one enters it")
	console.ParsedFlag(own, &f.Currency, "currency", "COL", "COL of currencies, by which --rates converts the amounts, or 'none' to take them as they stand", filled)
	f.set.BoolVar(&f.NoStatements, "no-statements", false, "negative amounts are just negative, though the rows look like bank statements")
	console.ParsedFlag(own, &f.ratesPath, "rates", "FILE", "FILE with the columns currency and rate", filled)
	console.SetPurpose(f.set, console.ForColumns)

	f.set.StringVar(&f.TimeFormat, "time-format", "", "`FORMAT` of times: dmy, mdy, excel, or a pattern like '%d/%m/%Y %H:%M'")
	console.ParsedFlag(own, &f.TimeUnit, "time-unit", "UNIT", "unit of times that are numbers: s (default), ms, us, ns, m, h or d",
		oneOf("s, ms, us, ns, m, h or d", map[string]time.Duration{
			"s": time.Second, "ms": time.Millisecond, "us": time.Microsecond, "ns": time.Nanosecond,
			"m": time.Minute, "h": time.Hour, "d": 24 * time.Hour,
		}))
	console.ParsedFlag(own, &f.Decimal, "decimal", "MARK", "decimal mark of amounts: point or comma",
		oneOf("point or comma", map[string]byte{"point": '.', ".": '.', "comma": ',', ",": ','}))
	console.ChoiceFlag(own, &f.Format, "input-format", "format of the files", edgefile.Formats()...)
	console.ParsedFlag(own, &f.Delimiter, "delimiter", "CHAR", "what separates cells: a character, 'tab' or 'space'", parseDelimiter)
	f.set.StringVar(&f.Sheet, "sheet", "", "`NAME` of the worksheet in an xlsx file (default: the first that has cells), or path of the table in a JSON document")
	f.set.BoolVar(&f.header, "header", false, "the first row names the columns")
	f.set.BoolVar(&f.noHeader, "no-header", false, "the first row is an edge")
	f.set.BoolVar(&f.NoComments, "no-comments", false, "lines that start with # or % are rows")
	f.set.StringVar(&f.Encoding, "encoding", "", "`NAME` of the text encoding, such as windows-1252")
	f.set.StringSliceVar(&f.RealNames, "real-names", nil, "`NAMES` that are vertices, though they look missing or damaged, such as NULL, or 'all'")
	f.set.StringSliceVar(&f.MissingNames, "missing-names", nil, "`NAMES` that stand for an empty end, as N/A does")
	f.set.BoolVar(&f.SkipBadRows, "skip-bad-rows", false, "leave out rows that cannot be read, and report them")
	console.SetPurpose(f.set, console.ForSyntax)
	cmd.Flags().AddFlagSet(f.set)
	return f
}

// addVertexFlags adds the flags for tables of vertices, which not every reader of edges takes.
func (f *inputFlags) addVertexFlags(cmd *cobra.Command) {
	f.set.StringArrayVar(&f.vertexPaths, "vertices", nil, "`FILE` with a row for each vertex: its name and its properties (repeatable)")
	f.set.StringVar(&f.VertexID, "vertex-id", "", "`COL` of --vertices that names the vertex, or several as A+B")
	console.SetPurpose(f.set, console.ForColumns)
	cmd.Flags().AddFlagSet(f.set)
}

// readFor keeps the columns that a query names, and reads within its memory. Its options must have passed their check.
func (f *inputFlags) readFor(options *console.QueryFlags) {
	if f.Currency == edgefile.None { // which also holds for the edges that are stored already
		options.Values["mix-currencies"] = []string{"true"}
		f.set.Lookup("currency").Changed = false
	}
	request, _ := options.Early()
	f.KeepNamed, f.queryMemory = request.Columns(), request.Memory
	f.Merged = request.MergeBy != ""
}

// keepAllUnlessTold is for a command that reads a file before it knows which columns its queries will name.
func (f *inputFlags) keepAllUnlessTold() {
	if !f.set.Changed("keep") {
		f.Keep = []string{"all"}
	}
}

// asGiven returns the words by which another command would read a source in the same way.
func (f *inputFlags) asGiven(path string) []string {
	if strings.HasPrefix(path, "-") && path != "-" {
		path = "./" + path
	}
	words := []string{path}
	f.set.VisitAll(func(flag *pflag.Flag) {
		name := "--" + flag.Name
		if flag.Name == "label" { // a query's --label is another flag
			name = "--label-column"
		}
		list, repeats := flag.Value.(pflag.SliceValue)
		switch {
		case !flag.Changed:
		case flag.Value.Type() == "bool":
			words = append(words, strings.TrimSuffix(name+"="+flag.Value.String(), "=true"))
		case repeats && flag.Value.Type() == "stringArray":
			for _, value := range list.GetSlice() {
				words = append(words, name, value)
			}
		case repeats: // its text is a row of CSV in brackets
			text := flag.Value.String()
			words = append(words, name, text[1:len(text)-1])
		default:
			words = append(words, name, flag.Value.String())
		}
	})
	return words
}

// refuseForDatabase fails if a flag would give a graph values, since it has been read already.
func (f *inputFlags) refuseForDatabase(path string) error {
	if f.vertexPaths != nil || f.VertexID != "" {
		return console.Usage("--vertices goes with an edge file, and %s is read already; store the properties with 'lcdb add --vertices FILE'", path)
	}
	for _, name := range []string{"key", "define", "reverse", "statements", "no-statements", "real-names", "missing-names", "currency", "rates"} {
		if f.set.Changed(name) {
			return console.Usage("--%s says how to read a file, and %s is read already; pass it to 'lcdb load --replace'", name, path)
		}
	}
	return nil
}

// sidePaths returns the files that are read besides those of edges.
func (f *inputFlags) sidePaths() []string {
	if f.ratesPath == "" {
		return f.vertexPaths
	}
	return append([]string{f.ratesPath}, f.vertexPaths...)
}

func oneOf[T any](description string, choices map[string]T) func(string) (T, error) {
	return func(text string) (T, error) {
		value, ok := choices[text]
		if !ok {
			return value, errors.New("choose " + description)
		}
		return value, nil
	}
}

func parseDelimiter(text string) (byte, error) {
	if named, ok := map[string]byte{"tab": '\t', `\t`: '\t', "space": ' ', "comma": ',', "semicolon": ';'}[text]; ok {
		return named, nil
	}
	if len(text) != 1 || strings.ContainsAny(text, "\"\r\n") {
		return 0, errors.New("give one ASCII character, 'tab' or 'space'")
	}
	return text[0], nil
}

// follow makes files be read as those that a graph was loaded from, unless flags say otherwise.
func (f *inputFlags) follow(info db.Info) {
	like := info.Schema
	if info.WithTime > 0 && info.TimeUnit == 0 { // dates may have come by --at, with no column
		like.TimeKind = db.TimesAreDates
	}
	f.Like = &like
}

// trustNamesOf makes the names that a graph has real ones, whatever they look like.
func (f *inputFlags) trustNamesOf(ctx context.Context, g *db.Reader) {
	f.HasVertex = func(name string) bool {
		for first, err := range g.Vertices(ctx, name) { // unlike Vertex, it does not search for similar names
			return err == nil && first == name
		}
		return false
	}
	f.StoredNames = func(yield func(string) bool) {
		for name, err := range g.Vertices(ctx, "") {
			if err != nil || !yield(name) {
				return
			}
		}
	}
}

// firstGiven returns the name of a flag that the user gave, or "".
func (f *inputFlags) firstGiven() (name string) {
	f.set.VisitAll(func(flag *pflag.Flag) {
		if flag.Changed && name == "" {
			name = flag.Name
		}
	})
	return name
}

// newReader returns a reader of the files, in which - is standard input. It fails at once if one
// of them is missing.
func (a *app) newReader(ctx context.Context, f *inputFlags, paths []string, bar *console.Bar) (*edgefile.Reader, error) {
	options := f.Options
	if f.header && f.noHeader {
		return nil, console.Usage("--header and --no-header contradict each other")
	}
	if f.Statements && f.NoStatements {
		return nil, console.Usage("--statements and --no-statements contradict each other")
	}
	if f.header || f.noHeader {
		options.Header = &f.header
	}
	options.Warn = func(notice error) {
		bar.Clear()
		a.Say("note: %s", command.AsFlags.Of(notice))
	}
	all := slices.Concat(paths, f.sidePaths())
	if first := slices.Index(all, "-"); first >= 0 && slices.Contains(all[max(first+1, len(paths)):], "-") {
		return nil, console.Usage("standard input can be read only once; name a file for --vertices and --rates")
	}
	inputs, err := a.inputs(ctx, all, &readMeter{bar: bar})
	if err != nil {
		return nil, err
	}
	side := inputs[len(paths):]
	if f.ratesPath != "" {
		options.Rates, side = side[0], side[1:]
	}
	options.Vertices = side
	return edgefile.NewReader(options, inputs[:len(paths)]...), nil
}

func (a *app) inputs(ctx context.Context, paths []string, meter *readMeter) (inputs []edgefile.Input, err error) {
	for _, path := range paths {
		input := edgefile.Input{Name: path, Open: func() (io.ReadCloser, error) { return console.OpenInput(ctx, path) }}
		if path == "-" && a.shell != nil && a.python == nil {
			return nil, console.Usage("the shell cannot read edges from standard input; name a file")
		}
		if path == "-" {
			input = edgefile.Stream(a.inputName(), a.standardInput(ctx))
		} else if info, err := os.Stat(path); err != nil {
			return nil, fmt.Errorf("cannot read %s: %w", path, errors.Unwrap(err))
		} else if isDatabaseFolder(path) {
			return nil, fmt.Errorf("%s is a folder, not an edge file: it is a database, or empty", path)
		} else if info.IsDir() {
			inputs = append(inputs, folderInput(ctx, path))
			continue
		} else {
			meter.total += info.Size()
		}
		input = meter.watch(input)
		if path == "-" && a.python != nil {
			input = a.declaredByPython(input)
		}
		inputs = append(inputs, input)
	}
	return inputs, nil
}

// readMeter shows how much of the input has been read.
type readMeter struct {
	bar         *console.Bar
	read, total int64
}

func (m *readMeter) watch(input edgefile.Input) edgefile.Input {
	if open := input.Open; m.bar != nil {
		input.Open = func() (io.ReadCloser, error) {
			r, err := open()
			return meteredReader{r, m}, err
		}
	}
	return input
}

type meteredReader struct {
	io.ReadCloser
	*readMeter
}

func (r meteredReader) Read(p []byte) (int, error) {
	n, err := r.ReadCloser.Read(p)
	r.read += int64(n)
	done := 0.0
	if r.read <= r.total {
		done = float64(r.read) / float64(max(1, r.total))
	}
	r.bar.Show(humanize.IBytes(uint64(r.read))+" read", done)
	return n, err
}

// reportSkipped tells of the bad rows that were left out.
func (a *app) reportSkipped(r *edgefile.Reader) {
	for _, s := range r.Summaries() {
		if s.Skipped > 0 {
			a.Say("skipped %s of %s, beginning with:", render.Plural(s.Skipped, "bad row"), s.Name)
			for _, err := range s.FirstBad {
				a.Say("  %s", command.AsFlags.Of(err))
			}
		}
	}
}

func (a *app) inputName() string {
	if a.python != nil {
		return "the data"
	}
	return "standard input"
}
