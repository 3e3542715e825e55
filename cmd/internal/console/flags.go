package console

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/lcdb-go/lcdb/cmd/internal/command"
	"github.com/lcdb-go/lcdb/cmd/internal/precheck"
	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/query"
)

// flagFunc is a flag that hands its text to a function.
type flagFunc struct {
	kind string
	set  func(string) error
	last string
}

func (f *flagFunc) String() string { return f.last }
func (f *flagFunc) Type() string   { return f.kind }

func (f *flagFunc) Set(text string) error {
	f.last = text
	return f.set(text)
}

// addFlag adds a flag whose value the help calls kind. Without a kind it is a switch.
func addFlag(cmd *cobra.Command, name, short, kind, usage string, set func(string) error) {
	flag := cmd.Flags().VarPF(&flagFunc{kind: cmp.Or(kind, "bool"), set: set}, name, short, usage)
	if kind == "" {
		flag.NoOptDefVal = "true"
	}
}

// ParsedFlag adds a flag whose value, called kind in the help, is read by parse.
func ParsedFlag[T any](cmd *cobra.Command, value *T, name, kind, usage string, parse func(string) (T, error)) {
	addFlag(cmd, name, "", kind, usage, func(text string) (err error) {
		*value, err = parse(text)
		return err
	})
}

// ChoiceFlag adds a flag that takes one of a few words.
func ChoiceFlag(cmd *cobra.Command, value *string, name, usage string, choices ...string) {
	list := strings.Join(choices, ", ")
	ParsedFlag(cmd, value, name, "NAME", usage+": "+list, func(text string) (string, error) {
		if !slices.Contains(choices, text) {
			return "", fmt.Errorf("choose one of %s", list)
		}
		return text, nil
	})
	_ = cmd.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(choices, cobra.ShellCompDirectiveNoFileComp)) // the flag exists
}

// QueryFlags holds the text of a command's query options.
type QueryFlags struct{ Values query.Values }

// AddQueryFlags gives a command the query options, but for those named.
func AddQueryFlags(cmd *cobra.Command, except ...string) *QueryFlags {
	return addQueryFlags(cmd, func(name string) bool { return !slices.Contains(except, name) })
}

// AddTimeoutFlag gives --timeout to a command that has no query.
func AddTimeoutFlag(cmd *cobra.Command) *QueryFlags {
	return addQueryFlags(cmd, func(name string) bool { return name == "timeout" })
}

func addQueryFlags(cmd *cobra.Command, takes func(name string) bool) *QueryFlags {
	q := &QueryFlags{query.Values{}}
	cmd.Flags().SortFlags = false
	for _, p := range command.Options() {
		if takes(p.Name) {
			addFlag(cmd, p.Name, p.Short, p.Value, p.Help, func(text string) error {
				q.Values[p.Name] = append(q.Values[p.Name], text)
				return nil
			})
			SetPurpose(cmd.Flags(), purposeOf(p), p.Name)
		}
	}
	return q
}

// Timeout reads --timeout alone. It is zero if there is none.
func (q *QueryFlags) Timeout() (time.Duration, error) {
	timeout, err := command.ParseTimeout(q.Values["timeout"])
	return timeout, command.AsMisuse(err)
}

// HasRules reports whether an option other than --timeout was given.
func (q *QueryFlags) HasRules() bool {
	for name := range q.Values {
		if name != "timeout" {
			return true
		}
	}
	return false
}

// Request reads the options for a graph whose times have the given unit.
func (q *QueryFlags) Request(timeUnit time.Duration) (command.Request, error) {
	if q.Values["max-length"] == nil {
		return command.Request{}, Usage("%w: say how long a cycle may be with -k, such as 5, or 'all' for any length", query.ErrInvalid)
	}
	r, err := command.Parse(q.Values, timeUnit)
	return r, command.AsMisuse(err)
}

// Check checks the options as far as it can without a graph, and returns the timeout, or zero.
func (q *QueryFlags) Check() (time.Duration, error) {
	r, err := q.Early()
	return r.Timeout, err
}

// Early reads the options before the graph is known. Only its times and spans may be wrong.
func (q *QueryFlags) Early() (command.Request, error) {
	r, err := q.Request(time.Nanosecond) // in the smallest unit, no number is out of range
	if err != nil {
		r, err = q.Request(time.Second) // a date and a number may be in order only in this one
	}
	if err != nil {
		if forDates, errForDates := q.Request(0); errForDates == nil {
			r, err = forDates, nil
		}
	}
	return r, err
}

// ReadQuery reads the query options for a graph, and gives notices where they are unlikely to mean what was meant.
func (c *Console) ReadQuery(ctx context.Context, options *QueryFlags, g *db.Reader, info db.Info) (command.Request, error) {
	request, err := options.Request(command.TimeUnit(info))
	if err != nil {
		return request, err
	}
	notices, err := precheck.Notices(ctx, g, info, options.Values)
	for _, notice := range notices {
		c.Say("note: %s", command.AsFlags.Of(notice))
	}
	return request, err
}

// ExactUsage is the help for --exact.
const ExactUsage = "in csv and tsv, put no apostrophe before text that looks like a formula"

// OutputFlags say where results go and in which form.
type OutputFlags struct {
	format, Path string
	formats      []string
	Exact        bool
}

// AddOutputFlags gives a command --format, whose default is the first, and --output.
func AddOutputFlags(cmd *cobra.Command, formats ...string) *OutputFlags {
	o := &OutputFlags{formats: formats}
	ChoiceFlag(cmd, &o.format, "format", "form of the result", formats...)
	cmd.Flags().StringVarP(&o.Path, "output", "o", "", "write to `FILE`, whose ending may choose the format")
	if slices.Contains(formats, "csv") || slices.Contains(formats, "tsv") {
		cmd.Flags().BoolVar(&o.Exact, "exact", false, ExactUsage)
	}
	SetPurpose(cmd.Flags(), ForOutput, "format", "output", "exact")
	return o
}

// Format returns the format that was asked for, or that the file's name suggests.
func (o *OutputFlags) Format() string {
	if o.format != "" {
		return o.format
	}
	if slices.Contains(o.formats, o.ending()) {
		return o.ending()
	}
	return o.formats[0]
}

// IsChosen reports whether a format or a file was asked for.
func (o *OutputFlags) IsChosen() bool { return o.format != "" || o.Path != "" }

func (o *OutputFlags) ending() string {
	return strings.ToLower(strings.TrimPrefix(filepath.Ext(o.Path), "."))
}

// CheckEnding refuses to write the default format under the name of another.
func (o *OutputFlags) CheckEnding() error {
	const known = "csv tsv json jsonl parquet dot svg graphml gml xlsx xls png pdf gz zst bz2 zip"
	if o.format == "" && o.Format() != o.ending() && slices.Contains(strings.Fields(known), o.ending()) {
		return Usage("this command does not write .%s files; choose one of %s with --format", o.ending(), strings.Join(o.formats, ", "))
	}
	return nil
}

// Arguments checks a command's arguments against the names that its help gives them. The last name
// may end in "..." to allow more, and a name in brackets is optional.
func Arguments(names ...string) cobra.PositionalArgs {
	return func(_ *cobra.Command, args []string) error {
		if len(args) < len(names) && !strings.HasPrefix(names[len(args)], "[") {
			return Usage("missing %s", strings.TrimSuffix(names[len(args)], "..."))
		}
		if len(args) > len(names) && (len(names) == 0 || !strings.Contains(names[len(names)-1], "...")) {
			return Usage("unexpected argument %q", args[len(names)])
		}
		return nil
	}
}

// AddOwnFlags gives a command the options of its row, and returns what will hold their values.
func AddOwnFlags(cmd *cobra.Command, row *command.Command) command.Own {
	own := command.NewOwn(row.Own)
	for _, o := range row.Own {
		if o.In(command.CommandLine) {
			addFlag(cmd, o.Name, o.Short, o.Value, o.Usage(), func(text string) error { return own.Set(o, text) })
		}
	}
	return own
}
