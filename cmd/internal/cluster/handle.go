package cluster

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"go.temporal.io/api/enums/v1"
	"go.temporal.io/api/serviceerror"
	"go.temporal.io/sdk/client"
	"go.temporal.io/sdk/temporal"

	"github.com/lcdb-go/lcdb/cmd/internal/command"
	"github.com/lcdb-go/lcdb/cmd/internal/console"
	"github.com/lcdb-go/lcdb/cmd/internal/render"
	"github.com/lcdb-go/lcdb/internal/text/textual"
)

// handle is a job as a client sees it.
type handle struct {
	*app
	temporal client.Client
	id       string
}

// progress asks a worker, and so fails if there is none.
func (h handle) progress(ctx context.Context) (s state, err error) {
	ctx, cancel := context.WithTimeout(ctx, 3*time.Second)
	defer cancel()
	answer, err := h.temporal.QueryWorkflow(ctx, h.id, "", progressQuery)
	if err == nil {
		err = answer.Get(&s)
	}
	return s, err
}

func (s *state) describe() string {
	return fmt.Sprintf("%d of %s, %s so far", s.Done, render.Plural(s.Job.Shards, "shard"), render.Plural(s.Cycles, "cycle"))
}

func (h handle) status(ctx context.Context) error {
	description, err := h.temporal.DescribeWorkflow(ctx, h.id, "")
	if err != nil {
		return err
	}
	status := strings.ToLower(description.Status.String())
	rows := [][]string{{"job", h.id}, {"status", status}}
	if status != "running" {
		var s state
		if err := h.temporal.GetWorkflow(ctx, h.id, "").Get(ctx, &s); err != nil {
			rows = append(rows, []string{"reason", command.AsFlags.Of(explain(h.withReason(ctx, err)))})
		} else {
			rows = append(rows, []string{"cycles", fmt.Sprint(s.Cycles)})
		}
	} else if s, err := h.progress(ctx); err != nil {
		rows = append(rows, []string{"progress", "unknown, since no worker answers"})
	} else if rows = append(rows, []string{"progress", s.describe()}); s.Refusal != "" {
		rows = append(rows, []string{"refusal", s.Refusal})
	}
	return render.Table(h.Out, 2, rows)
}

// follow waits for the job, also through a restart of the server, and writes its result.
func (h handle) follow(ctx context.Context, output string) error {
	bar := h.NewBar()
	watching, stop := context.WithCancel(ctx)
	watched := make(chan struct{})
	go func() {
		defer close(watched)
		for bar != nil && pause(watching, time.Second) {
			if s, err := h.progress(watching); err == nil {
				bar.Show(s.describe(), float64(s.Done)/float64(s.Job.Shards))
			}
		}
	}()
	var s state
	err := h.temporal.GetWorkflow(ctx, h.id, "").Get(ctx, &s)
	for isPassing(err) && pause(ctx, time.Second) {
		err = h.temporal.GetWorkflow(ctx, h.id, "").Get(ctx, &s)
	}
	stop()
	<-watched
	bar.Clear()
	if ctx.Err() != nil {
		h.Say("the job goes on; see 'lcdb-cluster result %s', or cancel it", h.id)
	}
	if err != nil {
		return h.withReason(ctx, err)
	}
	if s.Refusal != "" {
		h.Say("note: %s", s.Refusal)
	}
	return h.WriteTo(output, func(w io.Writer) error { return writeResult(w, h.folder, s) })
}

// withReason says why a job was terminated, which only the last event of its history knows.
// It leaves other errors as they are.
func (h handle) withReason(ctx context.Context, err error) error {
	if !temporal.IsTerminatedError(err) {
		return err
	}
	reason := "no reason was given"
	history := h.temporal.GetWorkflowHistory(ctx, h.id, "", false, enums.HISTORY_EVENT_FILTER_TYPE_CLOSE_EVENT)
	if history.HasNext() {
		last, err := history.Next()
		if err != nil {
			return fmt.Errorf("the job was terminated, and the reason cannot be read: %w", err)
		}
		reason = cmp.Or(last.GetWorkflowExecutionTerminatedEventAttributes().GetReason(), reason)
	}
	return fmt.Errorf("the job was terminated in Temporal: %s", textual.Message(reason))
}

// isPassing reports whether an error is the connection's, not the job's.
func isPassing(err error) bool {
	return !errors.As(err, new(*temporal.WorkflowExecutionError)) && (errors.Is(err, context.DeadlineExceeded) ||
		errors.As(err, new(*serviceerror.Unavailable)) || errors.As(err, new(*serviceerror.DeadlineExceeded)) || errors.As(err, new(*serviceerror.Canceled)))
}

func pause(ctx context.Context, d time.Duration) bool {
	select {
	case <-time.After(d):
		return true
	case <-ctx.Done():
		return false
	}
}

// explain takes Temporal's wrapping off an error.
func explain(err error) error {
	var ours *temporal.ApplicationError
	switch {
	case errors.As(err, new(*serviceerror.NotFound)):
		return fmt.Errorf("no such job, or it has ended: %w", err)
	case errors.As(err, &ours):
		return errors.New(ours.Message())
	case temporal.IsCanceledError(err):
		return errors.New("the job was cancelled")
	case temporal.IsTimeoutError(err) && !errors.As(err, new(*temporal.ActivityError)):
		return console.ErrTimeout
	case temporal.IsTimeoutError(err):
		return fmt.Errorf("the workers kept dying or stalling on one shard; they may lack memory: %w", err)
	}
	return err
}
