package console

import (
	"context"
	"io"
	"os"
)

// Input returns standard input as a reader that gives up when ctx ends.
func (c *Console) Input(ctx context.Context) io.Reader {
	return relay(ctx, io.NopCloser(c.In))
}

// OpenInput opens a file, which may be a pipe, as a reader that gives up when ctx ends.
func OpenInput(ctx context.Context, path string) (io.ReadCloser, error) {
	file, err := openUntil(ctx, path, os.O_RDONLY)
	if err != nil {
		return nil, err
	}
	if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
		return regularInput{file, ctx}, nil
	}
	return relay(ctx, file), nil
}

// relay reads source on a goroutine, which is left behind if it is blocked when ctx ends.
func relay(ctx context.Context, source io.ReadCloser) io.ReadCloser {
	r, w := io.Pipe()
	forget := context.AfterFunc(ctx, func() { w.CloseWithError(context.Cause(ctx)) })
	go func() {
		_, err := io.Copy(w, source)
		w.CloseWithError(err)
		forget()
		_ = source.Close() // it was only read
	}()
	return r
}

// regularInput is a file whose reads never block, so that a look at ctx before each is enough.
type regularInput struct {
	*os.File
	ctx context.Context
}

func (r regularInput) Read(p []byte) (int, error) {
	if err := context.Cause(r.ctx); err != nil {
		return 0, err
	}
	return r.File.Read(p)
}

func (r regularInput) ReadAt(p []byte, offset int64) (int, error) {
	if err := context.Cause(r.ctx); err != nil {
		return 0, err
	}
	return r.File.ReadAt(p, offset)
}
