package disk

import (
	"encoding/binary"
	"hash/crc32"
	"io"

	"github.com/cockroachdb/pebble/v2/vfs"
)

// commitCount notes the number of commits after each one is durable. Pebble takes damage near the end of
// its log for an unfinished write; the count tells them apart.
//
// It is never synced, and its failures are ignored. It may lag or be lost, which only makes it
// notice less, but it never claims a commit that was not durable.
type commitCount struct {
	Folder Folder
	file   vfs.File // nil until the first commit
}

func encodeCommitCount(commits int64) []byte {
	text := binary.BigEndian.AppendUint64(nil, uint64(commits))
	return binary.BigEndian.AppendUint32(text, crc32.ChecksumIEEE(text))
}

// read returns the commits that a writer which did not close had made, or zero.
func (w *commitCount) read() int64 {
	file, err := w.Folder.Fs.Open(w.Folder.join(commitCountFile))
	if err != nil {
		return 0
	}
	defer file.Close()
	var text [12]byte
	_, err = io.ReadFull(file, text[:])
	if commits := int64(binary.BigEndian.Uint64(text[:])); err == nil && string(encodeCommitCount(commits)) == string(text[:]) {
		return commits
	}
	return 0
}

// note records the number of commits so far.
func (w *commitCount) note(commits int64) {
	if w.file == nil {
		file, err := w.Folder.Fs.OpenReadWrite(w.Folder.join(commitCountFile), vfs.WriteCategoryUnspecified)
		if err != nil {
			return
		}
		w.file = file
	}
	_, _ = w.file.WriteAt(encodeCommitCount(commits), 0)
}

// close keeps the file unless the marker has taken over its number.
func (w *commitCount) close(marked bool) {
	if w.file != nil {
		_ = w.file.Close()
	}
	if marked {
		_ = w.Folder.Fs.Remove(w.Folder.join(commitCountFile))
	}
}
