package cluster

import (
	"cmp"
	"context"
	"crypto/rand"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"go.temporal.io/api/enums/v1"
	"go.temporal.io/sdk/client"

	"github.com/lcdb-go/lcdb/cmd/internal/command"
	"github.com/lcdb-go/lcdb/cmd/internal/console"
	"github.com/lcdb-go/lcdb/cmd/internal/render"
	"github.com/lcdb-go/lcdb/cycles/kernel"
	"github.com/lcdb-go/lcdb/query"
)

func (a *app) submitCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "submit",
		Short: "Run count, top or cycles on the workers",
		Long: `Run a query on the workers, and print what lcdb would. DB is the submitter's own copy.
The job goes on if the submitter leaves; status, result and cancel take its name.`,
		FParseErrWhitelist: cobra.FParseErrWhitelist{UnknownFlags: true}, // they are those of a command that is refused
		Args:               cobra.ArbitraryArgs,
		RunE: func(_ *cobra.Command, args []string) error {
			if len(args) > 0 && command.Named(args[0]) != nil {
				return console.Usage("%s cannot be divided among workers; run 'lcdb %[1]s', or choose count, top or cycles", args[0])
			}
			return console.Usage("choose count, top or cycles")
		},
	}
	cmd.AddCommand(
		a.submitKind(countJob, "text", "json"),
		a.submitKind(topJob, render.ScoreFormats...),
		a.submitKind(cyclesJob, render.StreamFormats...),
	)
	return cmd
}

// submitKind takes the formats in which the parts of a result can be joined.
func (a *app) submitKind(kind string, formats ...string) *cobra.Command {
	row := command.Named(kind)
	cmd := &cobra.Command{Use: kind + " DB -k K", Short: row.Summary, Args: console.Arguments("DB")}
	except := append([]string{"sort", "shard", "threads", "baseline", "filter-baseline", "from", "to"}, row.Refuses...)
	if !row.Lists {
		except = append(except, "show", "limit")
	}
	options := console.AddQueryFlags(cmd, except...)
	output := console.AddOutputFlags(cmd, formats...)
	j := job{Kind: kind, Values: options.Values}
	var own command.Own
	if kind == topJob { // an estimate cannot be divided
		own = console.AddOwnFlags(cmd, row)
	}
	cmd.Flags().IntVar(&j.Shards, "shards", 0, "divide the job into `N` parts (default: 32 for each worker)")
	graph := cmd.Flags().String("graph", "default", "`NAME` of the graph in the database")
	detach := cmd.Flags().Bool("detach", false, "print the job's name and return at once")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if j.Shards < 0 || j.Shards > 1<<20 {
			return console.Usage("--shards must be from 1 to 1048576")
		}
		if kind == topJob {
			if err := row.CheckOwn(own); err != nil {
				return err
			}
			j.Ranking = command.Ranking(own)
		}
		j.BestFirst = kind == cyclesJob && command.HasKind(j.Values, query.KindOrder)
		if j.Values["limit"] != nil && !j.BestFirst {
			return console.Usage("on a cluster, --limit needs --highest or --lowest")
		}
		if kind != countJob && a.folder == "" && !*detach {
			return console.Usage("%w", errNoFolder)
		}
		if err := output.CheckEnding(); err != nil {
			return err
		}
		j.ID = fmt.Sprintf("%s-%s-%s", kind, time.Now().UTC().Format("20060102-150405"), strings.ToLower(rand.Text()[:6]))
		j.Style = render.Style{Format: output.Format(), Exact: output.Exact}
		if err := j.checkSendable(); err != nil {
			return err
		}
		var request command.Request
		err := withCopy(cmd.Context(), args[0], *graph, func(c *graphCopy) (err error) {
			request, err = a.ReadQuery(cmd.Context(), options, &c.graph.Reader, c.info)
			if err != nil {
				return err
			}
			j.Fingerprint = c.fingerprint
			if kind == countJob {
				j.Lengths = int(min(int64(request.MaxLength), c.info.Vertices))
			}
			return cmp.Or(j.Style.Check(request.Query), c.try(cmd.Context(), request))
		})
		if err != nil {
			return err
		}
		return a.with(cmd.Context(), func(temporal client.Client) error {
			h := handle{a, temporal, j.ID}
			if err := h.start(cmd.Context(), j, request); err != nil {
				return err
			}
			if *detach {
				_, err := fmt.Fprintln(a.Out, j.ID)
				return err
			}
			return explain(h.follow(cmd.Context(), output.Path))
		})
	}
	return cmd
}

// try runs a trivial form of the query, so that a wrong name or a missing attribute is reported here.
func (c *graphCopy) try(ctx context.Context, request command.Request) error {
	q := request.Query
	q.MinLength, q.MaxLength = 0, 1
	for name, err := range c.graph.Vertices(ctx, "") { // through any vertex, so that the graph is not read whole
		if err != nil {
			return err
		}
		q.Through = append(slices.Clip(q.Through), name)
		break
	}
	_, err := c.graph.Count(ctx, q)
	return err
}

// longestByFormula is the greatest length that package cycles does by formula, for each kind of job that has one.
var longestByFormula = map[string]int{countJob: kernel.LongestCounted, topJob: kernel.LongestTallied}

// byFormula reports whether a formula can do a job. It takes seconds on one worker, while shards must search.
func byFormula(kind string, q query.Query) bool {
	q.PerEdge = false // without a rule on the path, parallel edges are only weights in the formula
	return !q.IsPerEdge() && !q.Chordless && q.MaxLength <= longestByFormula[kind]
}

func (h handle) start(ctx context.Context, j job, request command.Request) error {
	queue, err := h.temporal.DescribeTaskQueue(ctx, presenceQueue(h.queue, j.Fingerprint), enums.TASK_QUEUE_TYPE_ACTIVITY)
	if err != nil {
		return err
	}
	workers := len(queue.GetPollers())
	if j.Shards == 0 && byFormula(j.Kind, request.Query) {
		j.Shards = 1
	} else if j.Shards == 0 {
		j.Shards = 32 * max(2, workers)
	}
	options := client.StartWorkflowOptions{ID: j.ID, TaskQueue: h.queue, WorkflowExecutionTimeout: request.Timeout}
	if _, err := h.temporal.ExecuteWorkflow(ctx, options, workflowName, state{Job: j}); err != nil {
		return err
	}
	h.Say("job %s: %s", j.ID, render.Plural(j.Shards, "shard"))
	if workers == 0 {
		h.Say("no worker has this graph yet; the job waits for one")
	}
	return nil
}
