package cluster

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"time"

	"go.temporal.io/sdk/activity"
	"go.temporal.io/sdk/client"
	"go.temporal.io/sdk/worker"
	"go.temporal.io/sdk/workflow"

	"github.com/lcdb-go/lcdb/cmd/internal/command"
	"github.com/lcdb-go/lcdb/cmd/internal/console"
	"github.com/lcdb-go/lcdb/cmd/internal/render"
	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/internal/text/textual"
	"github.com/lcdb-go/lcdb/query"
)

// shardRunner runs shards on one graph, one at a time.
type shardRunner struct {
	*console.Console
	*graphCopy
	folder  string // shared; empty if it takes only counts
	threads int
	memory  int64 // zero for no bound
	queries queryCache
}

// graphCopy is an open graph.
type graphCopy struct {
	path        string
	graph       *db.Graph
	info        db.Info
	fingerprint string
}

func withCopy(ctx context.Context, path, graph string, use func(*graphCopy) error) (err error) {
	d, err := db.Open(path, &db.Options{Snapshot: true, Wait: 2 * time.Second})
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, d.Close()) }()
	c := &graphCopy{path: path}
	c.graph, err = d.Graph(graph)
	if err == nil {
		c.info, err = c.graph.Info()
	}
	if err == nil {
		c.fingerprint, err = c.graph.Fingerprint(ctx)
	}
	if err != nil {
		return err
	}
	return use(c)
}

// serve works until ctx ends. A shard that it has to give up goes to another worker.
func (l *shardRunner) serve(ctx context.Context, temporal client.Client, queue string) error {
	failed := make(chan error, 3)
	options := worker.Options{MaxHeartbeatThrottleInterval: heartbeatTimeout / 3, OnFatalError: func(err error) { failed <- err }}
	common := worker.New(temporal, queue, options)
	common.RegisterWorkflowWithOptions(runJob, workflow.RegisterOptions{Name: workflowName})
	common.RegisterActivityWithOptions(l.inspect, activity.RegisterOptions{Name: inspectActivity})

	options.DisableWorkflowWorker = true
	presence := worker.New(temporal, presenceQueue(queue, l.fingerprint), options)
	presence.RegisterActivityWithOptions(l.inspect, activity.RegisterOptions{Name: inspectActivity})

	// A second slot takes the next shard while one runs, which hides Temporal's round trips.
	options.MaxConcurrentActivityExecutionSize = 2
	own, turn := worker.New(temporal, shardQueue(queue, l.fingerprint), options), make(chan struct{}, 1)
	own.RegisterActivityWithOptions(l.writeManifest, activity.RegisterOptions{Name: manifestActivity})
	own.RegisterActivityWithOptions(func(ctx context.Context, task shardTask) (shardResult, error) {
		defer keepAlive(ctx)()
		select {
		case turn <- struct{}{}:
			defer func() { <-turn }()
			return l.runShard(ctx, task)
		case <-ctx.Done():
			return shardResult{}, ctx.Err()
		}
	}, activity.RegisterOptions{Name: shardActivity})

	for _, w := range []worker.Worker{own, presence, common} {
		if err := w.Start(); err != nil {
			return err
		}
		defer w.Stop()
	}
	l.Say("serving graph %s of %s, fingerprint %s", l.info.Name, l.path, l.fingerprint)
	select {
	case err := <-failed:
		return err
	case <-ctx.Done():
		return nil
	}
}

// keepAlive tells Temporal that the activity is running, until the result is called.
func keepAlive(ctx context.Context) (stop func()) {
	beating, stop := context.WithCancel(ctx)
	go func() {
		for pause(beating, time.Second) {
			activity.RecordHeartbeat(ctx)
		}
	}()
	return stop
}

func (l *shardRunner) inspect(_ context.Context, j job) error {
	if j.Fingerprint == l.fingerprint {
		return nil
	}
	host, _ := os.Hostname() // only for the message
	err := fmt.Errorf("the worker on %s refuses job %s: its copy %s differs from the job's graph (fingerprint %s, not %s); "+
		"give it a copy made by 'lcdb backup'", host, j.ID, l.path, l.fingerprint, j.Fingerprint)
	l.Say("%v", err)
	return final(err)
}

func (l *shardRunner) runShard(ctx context.Context, task shardTask) (result shardResult, err error) {
	j := task.Job
	if err := l.inspect(ctx, j); err != nil {
		return result, err
	}
	values, err := l.queries.values(ctx, j)
	if err != nil {
		return result, err
	}
	request, err := command.Parse(values, command.TimeUnit(l.info))
	if err != nil {
		return result, final(err)
	}
	q := request.Query
	q.Threads, q.Shard = l.threads, query.Shard{Number: task.Number, Count: j.Shards}
	if l.memory > 0 {
		q.Memory = min(l.memory, cmp.Or(q.Memory, l.memory))
	}
	q.Explain = func(r query.Report) { result.Cycles = r.Cycles }
	if j.Kind == countJob {
		var counts query.Counts
		counts, err = l.graph.Count(ctx, q)
		result.Counts = counts.ByLength
	} else {
		result.Cycles, err = writePart(l.folder, j, task.Number, func(w io.Writer) (uint64, error) {
			err := l.writeShard(ctx, w, j, q)
			return result.Cycles, err
		})
	}
	for _, kind := range []error{query.ErrInvalid, db.ErrNoVertex, db.ErrTooLarge, db.ErrMemory, errNoFolder} {
		if errors.Is(err, kind) {
			return result, final(err)
		}
	}
	if err != nil && ctx.Err() == nil {
		l.Say("job %s, shard %d: %v", j.ID, task.Number, err)
	}
	return result, err
}

func (l *shardRunner) writeShard(ctx context.Context, w io.Writer, j job, q query.Query) error {
	if j.BestFirst {
		return l.writeBest(ctx, w, j, q)
	}
	if j.Kind == cyclesJob {
		return render.Cycles(ctx, w, &l.graph.Reader, l.info, q, j.Style)
	}
	ranking := query.Ranking{Edges: j.Ranking.Edges, N: math.MaxInt}
	if j.Ranking.N == 0 && q.Shard.Number == 1 { // one shard brings in those on no cycle
		ranking.N = 0
	}
	scores, err := l.graph.Top(ctx, q, ranking)
	if err != nil {
		return err
	}
	return textual.WriteJSON(w, scores)
}

func (l *shardRunner) writeManifest(ctx context.Context, j job) error {
	defer keepAlive(ctx)()
	return writeManifest(l.folder, j)
}
