package console

import (
	"context"
	"io"
	"os"
	"sync"
	"time"
)

// grace is how long a write may still take once its command has been cut short, so that a partial
// count and the last messages reach a reader that is listening. Output and errors may each use it up.
const grace = 75 * time.Millisecond

// stream writes to a pipe or a terminal, and gives up on a blocked write when the console's command
// is cut short. Such a write cannot be interrupted portably, so it is left behind on a goroutine.
type stream struct {
	file    *os.File
	console *Console

	mu      sync.Mutex
	buffer  []byte       // a copy, since a write that is left behind outlives the caller's slice
	pending chan written // of a write that was left behind
}

type written struct {
	n   int
	err error
}

// abandonable returns a [stream], or the file itself if it never blocks.
func (c *Console) abandonable(file *os.File) io.Writer {
	if info, err := file.Stat(); err == nil && (info.Mode().IsRegular() || isNullDevice(info)) {
		return file
	}
	return &stream{file: file, console: c}
}

func isNullDevice(info os.FileInfo) bool {
	null, err := os.Stat(os.DevNull)
	return err == nil && os.SameFile(info, null)
}

func (s *stream) Write(p []byte) (int, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	ctx := s.console.context()
	if !s.catchUp(ctx) {
		return 0, context.Cause(ctx)
	}
	s.buffer = append(s.buffer[:0], p...)
	done := make(chan written, 1)
	go func() {
		n, err := s.file.Write(s.buffer)
		done <- written{n, err}
	}()
	select {
	case w := <-done:
		return w.n, w.err
	case <-ctx.Done():
	}
	select {
	case w := <-done:
		return w.n, w.err
	case <-time.After(grace):
		s.pending = done
		return 0, context.Cause(ctx)
	}
}

// catchUp waits for a write that was left behind, and reports whether the stream is free.
func (s *stream) catchUp(ctx context.Context) bool {
	if s.pending != nil && len(s.pending) == 0 {
		select {
		case <-s.pending:
		case <-ctx.Done():
			return false
		}
	}
	s.pending = nil
	return true
}

// openUntil opens a file that may block, as a named pipe does until its other end is opened.
func openUntil(ctx context.Context, path string, flag int) (*os.File, error) {
	type opened struct {
		file *os.File
		err  error
	}
	done := make(chan opened)
	go func() {
		file, err := os.OpenFile(path, flag, 0)
		select {
		case done <- opened{file, err}:
		case <-ctx.Done():
			_ = file.Close() // nobody has used it
		}
	}()
	select {
	case o := <-done:
		return o.file, o.err
	case <-ctx.Done():
		return nil, context.Cause(ctx)
	}
}
