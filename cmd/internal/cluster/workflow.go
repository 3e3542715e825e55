// Package cluster is the lcdb-cluster command. It divides a query into the library's shards, and
// leaves scheduling, retries and recovery to Temporal. It uses only the public API of the library.
package cluster

import (
	"errors"
	"math/bits"
	"time"

	"go.temporal.io/sdk/temporal"
	"go.temporal.io/sdk/workflow"

	"github.com/lcdb-go/lcdb/cmd/internal/command"
	"github.com/lcdb-go/lcdb/cmd/internal/render"
	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/query"
)

// The names by which Temporal knows our code. Running jobs depend on them.
const (
	workflowName     = "lcdb.Job"
	progressQuery    = "progress"
	inspectActivity  = "lcdb.Inspect"
	shardActivity    = "lcdb.Shard"
	manifestActivity = "lcdb.Manifest"
)

// The kinds of job.
const (
	countJob  = "count"
	topJob    = "top"
	cyclesJob = "cycles"
)

// job is what was submitted.
type job struct {
	ID      string
	Kind    string
	Values  query.Values
	Style   render.Style
	Ranking query.Ranking
	// BestFirst says that the parts hold cycles to be merged, not joined.
	BestFirst bool
	Shards    int
	Lengths   int // the most that a count can have
	// Fingerprint is that of the graph. It names the queue of the shards, so that only workers with
	// the same graph ever see them.
	Fingerprint string
}

// state is how far a job has come. It is the workflow's argument, its progress and its result.
type state struct {
	Job      job
	Done     int            // shards
	Counts   map[int]uint64 // of a count job
	Cycles   uint64         // so far, for progress
	Refusal  string         // what a worker with another graph has said
	Accepted bool           // a worker has the graph
}

type shardTask struct {
	Job    job
	Number int
}

// shardResult is small: the cycles and scores themselves go to the shared folder.
type shardResult struct {
	Counts map[int]uint64
	Cycles uint64
}

// Temporal allows 2,000 pending activities and 51,200 events in a history, and a shard takes about
// six events. Tests lower shardsPerRun.
var mostPending, shardsPerRun = 1500, 4096

const (
	// heartbeatTimeout is how soon the shard of a dead worker goes to another.
	heartbeatTimeout = 6 * time.Second
	// patience is how long, after a refusal, a job waits for a worker that has its graph.
	patience = 10 * time.Second
)

func shardQueue(queue, fingerprint string) string { return queue + "-" + fingerprint }

// presenceQueue is where the workers of a graph show that they exist. It holds no long task, so they answer
// at once however busy they are with shards.
func presenceQueue(queue, fingerprint string) string {
	return shardQueue(queue, fingerprint) + "-presence"
}

func runJob(ctx workflow.Context, s state) (state, error) {
	if err := workflow.SetQueryHandler(ctx, progressQuery, func() (state, error) { return s.progress(), nil }); err != nil {
		return s, err
	}
	common := workflow.GetInfo(ctx).TaskQueueName
	ctx = workflow.WithActivityOptions(ctx, workflow.ActivityOptions{
		TaskQueue: shardQueue(common, s.Job.Fingerprint), StartToCloseTimeout: 30 * 24 * time.Hour, HeartbeatTimeout: heartbeatTimeout,
		RetryPolicy: &temporal.RetryPolicy{InitialInterval: 200 * time.Millisecond, MaximumInterval: 30 * time.Second, MaximumAttempts: 20},
	})
	if !s.Accepted {
		if err := s.awaitWorker(ctx, common); err != nil {
			return s, err
		}
	}
	if err := s.runShards(ctx); err != nil {
		return s, err
	}
	if s.Done < s.Job.Shards {
		return s, workflow.NewContinueAsNewError(ctx, workflowName, s)
	}
	if s.Job.Kind == countJob {
		return s, nil
	}
	return s, workflow.ExecuteActivity(ctx, manifestActivity, s.Job.brief()).Get(ctx, nil)
}

// progress leaves out what may be large, since it is asked for every second.
func (s *state) progress() state {
	brief := *s
	brief.Job.Values, brief.Counts = nil, nil
	return brief
}

// awaitWorker waits for a worker with the job's graph. It also shows the job to any worker at all,
// so that a cluster of wrong copies gives a refusal and not silence.
func (s *state) awaitWorker(ctx workflow.Context, common string) (err error) {
	ctx, cancel := workflow.WithCancel(ctx)
	defer cancel()
	settled, selector := false, workflow.NewSelector(ctx)
	ofGraph := workflow.WithTaskQueue(ctx, presenceQueue(common, s.Job.Fingerprint))
	selector.AddFuture(workflow.ExecuteActivity(ofGraph, inspectActivity, s.Job.brief()), func(f workflow.Future) {
		err = f.Get(ctx, nil)
		settled, s.Accepted = true, err == nil
	})
	selector.AddFuture(workflow.ExecuteActivity(workflow.WithTaskQueue(ctx, common), inspectActivity, s.Job.brief()), func(f workflow.Future) {
		var refusal *temporal.ApplicationError
		if errors.As(f.Get(ctx, nil), &refusal) {
			s.Refusal = refusal.Message()
			selector.AddFuture(workflow.NewTimer(ctx, patience), func(workflow.Future) { settled, err = true, refusal })
		}
	})
	for !settled {
		selector.Select(ctx)
	}
	return err
}

// runShards runs the shards after s.Done, as many as this run has room for. None is left pending.
func (s *state) runShards(ctx workflow.Context) (err error) {
	selector := workflow.NewSelector(ctx)
	brief, first, started := s.Job.brief(), s.Done, s.Done
	for err == nil {
		last := min(s.Job.Shards, first+s.roomForShards(), s.Done+mostPending)
		for ; started < last; started++ {
			selector.AddFuture(workflow.ExecuteActivity(ctx, shardActivity, shardTask{brief, started + 1}), func(f workflow.Future) {
				var result shardResult
				err = f.Get(ctx, &result)
				if err == nil {
					err = s.absorb(result)
				}
			})
		}
		if s.Done == started {
			break
		}
		selector.Select(ctx)
	}
	return err
}

func (s *state) absorb(result shardResult) error {
	if s.Counts == nil {
		s.Counts = map[int]uint64{}
	}
	for length, n := range result.Counts { // in any order, since sums do not depend on it
		var carry uint64
		s.Counts[length], carry = bits.Add64(s.Counts[length], n, 0)
		if carry != 0 {
			return final(db.ErrTooLarge)
		}
	}
	s.Done, s.Cycles = s.Done+1, max(s.Cycles, s.Cycles+result.Cycles)
	return nil
}

// final marks an error that a retry would meet again.
func final(err error) error {
	return temporal.NewNonRetryableApplicationError(command.AsFlags.Of(err), "lcdb", nil)
}
