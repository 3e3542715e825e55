package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/lcdb-go/lcdb/cmd/internal/console"
	"github.com/lcdb-go/lcdb/db/edgefile"
)

// isDatabaseFolder reports whether a path is a folder to open as a database, and not to read as Parquet
// files. One that is empty, damaged or unreadable counts, so that opening it says what is wrong.
func isDatabaseFolder(path string) bool {
	if info, err := os.Stat(path); err != nil || !info.IsDir() {
		return false
	}
	entries, _ := os.ReadDir(path)
	return len(entries) == 0 || slices.ContainsFunc(entries, func(e fs.DirEntry) bool {
		return e.Name() == "LCDB" || (strings.HasPrefix(e.Name(), "LCDB.") && !strings.HasSuffix(e.Name(), ".parquet"))
	})
}

// folderInput returns a folder of Parquet files, whose reading ends with ctx.
func folderInput(ctx context.Context, path string) edgefile.Input {
	return edgefile.Input{Name: path, Open: func() (io.ReadCloser, error) {
		folder, err := os.Open(path)
		if err != nil {
			return nil, err
		}
		return partsFolder{folder, ctx}, nil
	}}
}

type partsFolder struct {
	*os.File
	ctx context.Context
}

// Open makes the folder an [fs.FS].
func (f partsFolder) Open(name string) (fs.File, error) {
	opened, err := console.OpenInput(f.ctx, filepath.Join(f.Name(), filepath.FromSlash(name)))
	if err != nil {
		return nil, err
	}
	file, ok := opened.(fs.File)
	if !ok {
		return nil, errors.Join(fmt.Errorf("%s in %s is not a plain file", name, f.Name()), opened.Close())
	}
	return file, nil
}
