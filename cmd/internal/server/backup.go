package server

import (
	"archive/tar"
	"cmp"
	"errors"
	"net/http"
	"os"
	"path/filepath"
	"time"
)

// backup sends the copy as an archive, so that no client names a path on the server.
func (s *Server) backup(c *call) (err error) {
	if s.NoBackups {
		return refusal{http.StatusForbidden, errors.New("a server without a token gives no backups; run lcdb backup")}
	}
	if !s.backingUp.TryLock() {
		return refusal{http.StatusTooManyRequests, errors.New("a backup is running; try again")}
	}
	defer s.backingUp.Unlock()
	scratch, err := os.MkdirTemp("", "lcdb-backup-")
	if err != nil {
		return err
	}
	defer func() { err = cmp.Or(err, os.RemoveAll(scratch)) }()
	if err := s.database.Backup(c.ctx, filepath.Join(scratch, "backup.lcdb")); err != nil {
		return err
	}
	s.log(c, "made a backup")
	c.w.Header().Set("Content-Disposition", `attachment; filename="backup.tar"`)
	archive := tar.NewWriter(patient{beginner{c, "application/x-tar"}})
	if err := archive.AddFS(os.DirFS(scratch)); err != nil {
		return c.abort(err)
	}
	return c.abort(archive.Close())
}

// patient writes for as long as the client keeps reading.
type patient struct{ beginner }

func (p patient) Write(text []byte) (int, error) {
	p.allowWriting(30 * time.Second)
	return p.beginner.Write(text)
}
