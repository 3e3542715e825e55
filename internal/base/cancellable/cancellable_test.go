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
	err := Do(ctx, 1<<20, func() {
		cancel()
		<-blocked
	})
	if !errors.Is(err, context.Canceled) {
		t.Error(err)
	}
}
