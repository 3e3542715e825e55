package console

import (
	"context"
	"errors"
	"io"
	"time"
)

// scope is what ends the waiting of a console's streams.
type scope struct {
	ctx     context.Context
	release func()
}

func (c *Console) context() context.Context {
	if s := c.scope.Load(); s != nil {
		return s.ctx
	}
	return context.Background()
}

// Bind makes blocked writes give up when ctx ends, until the returned function is called.
func (c *Console) Bind(ctx context.Context) (unbind func()) {
	outer := c.scope.Swap(&scope{ctx, func() {}})
	return func() { c.scope.Swap(outer).release() }
}

// StartClock applies a timeout to the rest of the command that [Console.Execute] is running, with its
// output and its last message. Zero means none. It may be called once for a command.
func (c *Console) StartClock(ctx context.Context, timeout time.Duration) context.Context {
	ctx, cancel := WithTimeout(ctx, timeout)
	c.scope.Store(&scope{ctx, cancel})
	return ctx
}

// WithTimeout returns a context that ends with [ErrTimeout], or ctx itself if the timeout is zero.
func WithTimeout(ctx context.Context, timeout time.Duration) (context.Context, context.CancelFunc) {
	if timeout == 0 {
		return ctx, func() {}
	}
	return context.WithTimeoutCause(ctx, timeout, ErrTimeout)
}

// Timeout is an [ErrTimeout] that says what came of it.
type Timeout string

func (t Timeout) Error() string { return "cut short by --timeout: " + string(t) }

// Unwrap returns [ErrTimeout].
func (Timeout) Unwrap() error { return ErrTimeout }

// Unchanged rewords the timeout of a change, which has no partial result. Other errors pass.
func Unchanged(err error) error {
	if errors.Is(err, ErrTimeout) {
		return Timeout("nothing was changed")
	}
	return err
}

// PatientOut returns Out as a writer on which each write may block for as long as the timeout, or
// with zero until ctx ends. Soon after ctx has ended it takes no more, blocked or not.
func (c *Console) PatientOut(ctx context.Context, timeout time.Duration) io.Writer {
	var ended time.Time // when a write first saw that ctx had ended
	return writerFunc(func(p []byte) (int, error) {
		if ended.IsZero() && ctx.Err() != nil {
			ended = time.Now()
		}
		if !ended.IsZero() && time.Since(ended) > grace {
			return 0, context.Cause(ctx)
		}
		writing, cancel := WithTimeout(ctx, timeout)
		defer cancel()
		defer c.Bind(writing)()
		return c.Out.Write(p)
	})
}

type writerFunc func([]byte) (int, error)

func (write writerFunc) Write(p []byte) (int, error) { return write(p) }
