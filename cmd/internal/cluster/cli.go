package cluster

import (
	"context"
	"os"
	"strings"

	"github.com/spf13/cobra"
	"go.temporal.io/sdk/client"

	"github.com/lcdb-go/lcdb/cmd/internal/console"
	"github.com/lcdb-go/lcdb/internal/text/textual"
)

// app is the state that commands share.
type app struct {
	*console.Console
	connection
	queue, folder string
}

// Main runs the command line of the process and returns its exit status.
func Main() int {
	ctx, stop := console.Interruptible(context.Background())
	defer stop()
	a := &app{Console: console.Standard()}
	return a.Execute(ctx, a.rootCommand(), os.Args[1:])
}

func (a *app) rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "lcdb-cluster",
		Short: "Run a search across workers on Temporal",
		Example: `  lcdb-cluster worker web.lcdb --folder /mnt/jobs       on each machine, with its own copy
  lcdb-cluster submit count web.lcdb -k 8
  lcdb-cluster submit cycles web.lcdb -k 6 --format tsv --folder /mnt/jobs --detach`,
		Version: console.Version(),
	}
	root.SetVersionTemplate("lcdb-cluster {{.Version}}\n")
	root.PersistentFlags().SortFlags = false
	root.PersistentFlags().StringVar(&a.folder, "folder", os.Getenv("LCDB_FOLDER"), "`DIR` that all machines share, for top and cycles (LCDB_FOLDER)")
	root.PersistentFlags().StringVar(&a.queue, "queue", "lcdb", "`NAME` of Temporal's task queue")
	a.addFlags(root)
	status := a.jobCommand("status", "Say how far a job has come", func(ctx context.Context, h handle) error { return h.status(ctx) })
	root.AddCommand(a.workerCommand(), a.submitCommand(), status, a.resultCommand(), a.cancelCommand())
	return root
}

func (a *app) workerCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "worker DB",
		Short: "Serve jobs from a copy of the database, until Ctrl-C",
		Args:  console.Arguments("DB"),
	}
	graph := cmd.Flags().String("graph", "default", "`NAME` of the graph in the database")
	threads := cmd.Flags().Uint16("threads", 0, "search on `N` threads (default: all cores)")
	var memory int64
	console.ParsedFlag(cmd, &memory, "memory", "SIZE", "memory that this worker may use", textual.ParseSize)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		console.LimitHeap(memory)
		console.PrepareHeap()
		return withCopy(cmd.Context(), args[0], *graph, func(c *graphCopy) error {
			return a.with(cmd.Context(), func(temporal client.Client) error {
				return (&shardRunner{a.Console, c, a.folder, int(*threads), memory, queryCache{}}).serve(cmd.Context(), temporal, a.queue)
			})
		})
	}
	return cmd
}

// jobCommand returns a command whose argument is a job.
func (a *app) jobCommand(name, short string, run func(ctx context.Context, h handle) error) *cobra.Command {
	return &cobra.Command{Use: name + " JOB", Short: short, Args: console.Arguments("JOB"), RunE: func(cmd *cobra.Command, args []string) error {
		return a.with(cmd.Context(), func(temporal client.Client) error { return explain(run(cmd.Context(), handle{a, temporal, args[0]})) })
	}}
}

func (a *app) resultCommand() *cobra.Command {
	var output string
	cmd := a.jobCommand("result", "Wait for a job, and print its result", func(ctx context.Context, h handle) error { return h.follow(ctx, output) })
	cmd.Flags().StringVarP(&output, "output", "o", "", "write to `FILE`")
	return cmd
}

func (a *app) cancelCommand() *cobra.Command {
	return a.jobCommand("cancel", "Stop a job", func(ctx context.Context, h handle) error {
		description, err := h.temporal.DescribeWorkflow(ctx, h.id, "")
		if err != nil {
			return err
		}
		if status := strings.ToLower(description.Status.String()); status != "running" {
			a.Say("job %s had already finished; its status is %s", h.id, status)
			return nil
		}
		err = h.temporal.CancelWorkflow(ctx, h.id, "")
		if err == nil {
			a.Say("asked job %s to stop", h.id)
		}
		return err
	})
}
