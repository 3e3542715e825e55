package cancellable

import (
	"context"
	"errors"
	"testing"
)

func TestRunReturnsTheResultOrStopsWaiting(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	if got, err := Run(ctx, 1<<20, func() int { return 7 }); got != 7 || err != nil {
		t.Errorf("%d, %v", got, err)
	}
	blocked := make(chan struct{})
	defer close(blocked)
	got, err := Run(ctx, 1<<20, func() int {
		cancel()
		<-blocked
		return 7
	})
	if got != 0 || !errors.Is(err, context.Canceled) {
		t.Error(err)
	}
}
