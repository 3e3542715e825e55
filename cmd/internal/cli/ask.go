package cli

import (
	"cmp"
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/lcdb-go/lcdb/cmd/internal/command"
	"github.com/lcdb-go/lcdb/cmd/internal/console"
	"github.com/lcdb-go/lcdb/cmd/internal/precheck"
	"github.com/lcdb-go/lcdb/cmd/internal/render"
	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/internal/text/message"
	"github.com/lcdb-go/lcdb/query"
)

// asker is a command that queries a graph, with its flags.
type asker struct {
	*app
	row     *command.Command
	options *console.QueryFlags
	own     command.Own
	output  *console.OutputFlags
	source  sourceFlags

	explain, failIfFound bool
}

// askCommand makes a command of a row of the table.
func (a *app) askCommand(row *command.Command) *cobra.Command {
	cmd := &cobra.Command{Use: row.Name + " " + row.Usage, Short: row.Summary, Long: row.Help, Example: row.Examples, Args: console.Arguments("SRC")}
	k := &asker{app: a, row: row, options: console.AddQueryFlags(cmd, row.Refuses...), own: console.AddOwnFlags(cmd, row)}
	if row.Finds {
		cmd.Flags().BoolVar(&k.failIfFound, "fail-if-found", false, "exit with status 4 if there is a "+render.Noun(row.NeedsEnds))
	}
	cmd.Flags().BoolVar(&k.explain, "explain", false, "show the plan and its figures on standard error")
	console.SetPurpose(cmd.Flags(), console.ForWork, "explain")
	k.output = console.AddOutputFlags(cmd, row.Formats...)
	k.source = a.addSourceFlags(cmd)
	if !slices.Contains(row.Refuses, "baseline") {
		cmd.Flags().StringVar(&k.source.baselineGraph, "baseline-graph", "", "`NAME` of the baseline's graph in its database, if not that of --graph")
	}
	command.ImplyLength(k.options.Values, row.Refuses)
	cmd.SetFlagErrorFunc(k.explainFlag)
	cmd.RunE = func(cmd *cobra.Command, args []string) error { return k.run(cmd.Context(), args[0]) }
	return cmd
}

func (k *asker) explainFlag(cmd *cobra.Command, err error) error {
	if unknown, isUnknown := errors.AsType[*pflag.NotExistError](err); isUnknown {
		err = cmp.Or(k.row.Refusal(unknown.GetSpecifiedName()), err)
	}
	return cmd.Parent().FlagErrorFunc()(cmd, err)
}

func (k *asker) run(ctx context.Context, path string) error {
	timeout, err := k.options.Check()
	if err := cmp.Or(k.row.CheckOwn(k.own), err, k.row.CheckEnds(k.options.Values)); err != nil {
		return err
	}
	ctx = k.StartClock(ctx, timeout)
	if err := cmp.Or(k.checkOutput(path, k.source.input, k.output), checkBaseline(path, k.options, k.source.baselineGraph)); err != nil {
		return err
	}
	k.source.input.readFor(k.options)
	k.source.input.keepsOrder = k.row.PerRow
	k.limitHeap(k.source.input.queryMemory)
	return k.withSourceGraph(ctx, path, k.source, func(g *db.Reader, info db.Info) error { return k.ask(ctx, g, info) })
}

func (k *asker) ask(ctx context.Context, g *db.Reader, info db.Info) error {
	request, err := k.ReadQuery(ctx, k.options, g, info)
	if err != nil {
		return err
	}
	k.tellPythonOf(info)
	if info.Edges > 50_000 && request.Through == nil && request.ThroughEdge == nil && !request.HasEnds() {
		console.PrepareHeap()
	}
	call := &command.Call{Graph: g, Query: request.Query, Own: k.own, Style: render.Style{Format: k.output.Format(), Exact: k.output.Exact}}
	call.Order = k.source.input.order
	bar := k.NewBar()
	call.Notify = func(notice message.Notice) {
		bar.Clear()
		k.Say("note: %s", command.AsFlags.Of(notice))
	}
	if call.Query.Baseline != "" {
		reading, cancel := context.WithCancel(ctx)
		baseline := k.readBaseline(reading, call.Query, k.source, info)
		defer baseline() //nolint:errcheck // only to wait for it
		defer cancel()
		call.Query.ReadBaseline = func(context.Context) (query.Adjacency, error) { return baseline() }
		if notice := precheck.UnfilteredBaseline(ctx, g, call.Query); notice != nil {
			call.Notify(notice)
		}
	}
	if info.Edges == 0 {
		k.Say("note: the graph has no edges")
	}
	var report query.Report
	call.Query.Progress = bar.Found(render.Noun(call.Query.HasEnds()))
	call.Query.Explain = func(r query.Report) {
		report = r
		bar.Clear()
	}
	var found error
	err = k.WriteTo(k.output.Path, func(w io.Writer) error {
		if console.IsTerminal(w) && !k.row.Lists {
			w = bar.ClearedBefore(w)
		}
		err := k.answer(ctx, call, w)
		if errors.Is(err, console.ErrFound) { // the output is kept
			found, err = err, nil
		}
		return err
	})
	k.tell(report, k.explain, call.Outcome, call.Query.HasEnds())
	return errors.Join(err, found)
}

func (k *asker) answer(ctx context.Context, call *command.Call, w io.Writer) error {
	call.Out = w
	if k.row.Lists && k.shell != nil && k.python == nil && k.options.Values["limit"] == nil && w == k.Out {
		call.Query.Limit = shellLimit
	}
	if k.row.Lists && console.IsTerminal(w) {
		call.Query.Progress = nil // a bar would be drawn over the cycles
	}
	guard := guardQuery(ctx, call.Query.Memory, "the query", "raise it, or ask for fewer or shorter cycles")
	defer guard.stop()
	run := k.row.Run
	if k.python != nil {
		run = k.answerPython
	}
	err := run(guard.ctx, call)
	timedOut := errors.Is(err, console.ErrTimeout)
	if k.failIfFound && call.Found && (err == nil || console.IsClosedPipe(err) || timedOut) {
		if timedOut {
			k.Say("%v", err)
		}
		return console.ErrFound
	}
	if err == nil && k.row.Finds && !call.Found && console.IsTerminal(k.Err) {
		k.Say("no %ss", render.Noun(call.Query.HasEnds()))
	}
	return err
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
func (a *app) tell(r query.Report, explain bool, outcome string, ofPaths bool) {
	found, ring := render.Plural(r.Cycles, render.Noun(ofPaths)), "ring"
	if ofPaths {
		ring = "route"
	}
	if explain && len(r.Plan) > 0 {
		for _, step := range r.Plan {
			a.Say("plan: %s", step)
		}
		a.Say("found %s; %v to prepare, %v to search", cmp.Or(outcome, found),
			r.Prepare.Round(time.Microsecond), r.Search.Round(time.Microsecond))
	}
	const manyTimes, manyRows = 3, 20
	if r.Rings > 0 && r.Cycles >= manyRows && r.Cycles/r.Rings >= manyTimes {
		a.Say("note: these %s are choices of parallel edges on %s; --distinct shows each %s once", found, render.Plural(r.Rings, ring), ring)
	}
	if r.Limited {
		a.Say("stopped at the limit of %s; there may be more (--limit all lifts it)", found)
	}
}
