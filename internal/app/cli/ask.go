package cli

import (
	"cmp"
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"time"

	"github.com/spf13/cobra"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/internal/app/console"
	"github.com/lcdb-go/lcdb/internal/app/params"
	"github.com/lcdb-go/lcdb/internal/app/precheck"
	"github.com/lcdb-go/lcdb/internal/app/render"
	"github.com/lcdb-go/lcdb/query"
)

// question is one run of a command that queries a graph.
type question struct {
	graph  *db.Reader
	info   db.Info
	query  query.Query
	style  render.Style
	out    io.Writer
	bar    *console.Bar
	report query.Report
}

// asking gives a command the flags that all queries share, but for the query options named, and
// makes answer its body.
func (a *app) asking(cmd *cobra.Command, formats, except []string, answer func(context.Context, *question) error) *cobra.Command {
	options := console.AddQueryFlags(cmd, except...)
	explain := cmd.Flags().Bool("explain", false, "show the plan and its figures on standard error")
	console.SetPurpose(cmd.Flags(), console.ForWork, "explain")
	output := console.AddOutputFlags(cmd, formats...)
	source := a.addSourceFlags(cmd)
	cmd.Args = console.Arguments("SRC")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		timeout, err := options.Check()
		if err != nil {
			return err
		}
		ctx := a.StartClock(cmd.Context(), timeout)
		if err := cmp.Or(a.checkOutput(args[0], source.input, output), checkBaseline(args[0], options)); err != nil {
			return err
		}
		source.input.readFor(options)
		a.limitHeap(source.input.queryMemory)
		return a.withSourceGraph(ctx, args[0], source, func(g *db.Reader, info db.Info) error {
			request, err := a.request(ctx, options, g, info)
			if err != nil {
				return err
			}
			if info.Edges > 50_000 && request.Through == nil && request.ThroughEdge == nil {
				console.PrepareHeap()
			}
			q := &question{graph: g, info: info, query: request.Query, bar: a.NewBar()}
			if path := q.query.Baseline; path != "" {
				reading, cancel := context.WithCancel(ctx)
				baseline := a.readBaseline(reading, path, source, info)
				defer baseline() //nolint:errcheck // only to wait for it
				defer cancel()
				q.query.ReadBaseline = func(context.Context) (query.Adjacency, error) { return baseline() }
			}
			q.style = render.Style{Format: output.Format(), Exact: output.Exact}
			q.query.Progress = q.bar.Cycles()
			q.query.Explain = func(r query.Report) {
				q.report = r
				q.bar.Clear()
			}
			var found error
			err = a.WriteTo(output.Path, func(w io.Writer) error {
				q.out = w
				guard := guardQuery(ctx, q.query.Memory, "the query", "raise it, or ask for fewer or shorter cycles")
				defer guard.stop()
				if err := answer(guard.ctx, q); !errors.Is(err, console.ErrFound) {
					return err
				}
				found = console.ErrFound
				return nil
			})
			a.tell(q.report, *explain)
			return errors.Join(err, found)
		})
	}
	return cmd
}

// request reads the query options for a graph, and gives notices where they are unlikely to mean what was meant.
func (a *app) request(ctx context.Context, options *console.QueryFlags, g *db.Reader, info db.Info) (params.Request, error) {
	request, err := options.Request(params.TimeUnit(info))
	if err != nil {
		return request, err
	}
	notices, err := precheck.Notices(ctx, g, info, options.Values)
	for _, notice := range notices {
		a.Say("note: %s", params.AsFlags(notice))
	}
	return request, err
}

func (a *app) checkOutput(source string, input *inputFlags, output *console.OutputFlags) error {
	if a.shell != nil {
		source = a.shell.path
	}
	in, errIn := os.Stat(source)
	out, errOut := os.Stat(output.Path)
	for _, path := range append([]string{source}, input.sidePaths()...) {
		if file, err := os.Stat(path); err == nil && errOut == nil && file.Mode().IsRegular() && os.SameFile(file, out) {
			return console.Usage("--output would overwrite %s, which is the input", path)
		}
	}
	if errIn == nil && in.IsDir() && output.Path != "" && isWithin(output.Path, in) {
		return console.Usage("--output names a file inside the database or folder that is read; choose another place")
	}
	if err := output.CheckEnding(); err != nil {
		return err
	}
	if output.Format() == "parquet" && output.Path == "" && console.IsTerminal(a.Out) {
		return console.Usage("parquet is not text; name a file with -o")
	}
	return nil
}

func isWithin(path string, folder os.FileInfo) bool {
	for path, _ = filepath.Abs(path); path != filepath.Dir(path); path = filepath.Dir(path) {
		if info, err := os.Stat(filepath.Dir(path)); err == nil && os.SameFile(info, folder) {
			return true
		}
	}
	return false
}

// tell says what the user should know of how a query ran.
func (a *app) tell(r query.Report, explain bool) {
	if explain && len(r.Plan) > 0 {
		for _, step := range r.Plan {
			a.Say("plan: %s", step)
		}
		a.Say("found %s; %v to prepare, %v to search", render.Plural(r.Cycles, "cycle"),
			r.Prepare.Round(time.Microsecond), r.Search.Round(time.Microsecond))
	}
	const manyTimes, manyRows = 3, 20
	if r.Rings > 0 && r.Cycles >= manyRows && r.Cycles/r.Rings >= manyTimes {
		a.Say("note: these %s are choices of parallel edges on %s; --distinct shows each ring once", render.Plural(r.Cycles, "cycle"), render.Plural(r.Rings, "ring"))
	}
	if r.Limited {
		a.Say("stopped at the limit of %s; there may be more (--limit all lifts it)", render.Plural(r.Cycles, "cycle"))
	}
}

func (a *app) cyclesCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "cycles SRC -k K",
		Short: "List the cycles of at most K edges",
		Long: `List the simple cycles of at most K edges, each once, as they are found.
SRC is a database, an edge file, or - for standard input.`,
		Example: `  lcdb cycles bank.lcdb -k 5 --through alice
  lcdb cycles web.lcdb -k 4 --min-length 3 --format tsv -o cycles.tsv
  go mod graph | lcdb cycles - -k all --limit 1 --fail-if-found`,
	}
	var failIfFound bool
	a.asking(cmd, render.CycleFormats, nil, func(ctx context.Context, q *question) error {
		if a.shell != nil && !cmd.Flags().Changed("limit") && q.out == a.Out {
			q.query.Limit = shellLimit
		}
		if console.IsTerminal(q.out) {
			q.query.Progress = nil // a bar would be drawn over the cycles
		}
		err := render.Cycles(ctx, q.out, q.graph, q.info, q.query, q.style)
		if failIfFound && q.report.Cycles > 0 && (err == nil || console.IsClosedPipe(err) || errors.Is(err, console.ErrTimeout)) {
			if errors.Is(err, console.ErrTimeout) {
				a.Say("%v", err)
			}
			return console.ErrFound
		}
		if err == nil && q.report.Cycles == 0 && console.IsTerminal(a.Err) {
			a.Say("no cycles")
		}
		return err
	})
	cmd.Flags().BoolVar(&failIfFound, "fail-if-found", false, "exit with status 4 if there is a cycle")
	return cmd
}
