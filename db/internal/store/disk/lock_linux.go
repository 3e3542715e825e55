package disk

import (
	"fmt"
	"os"
	"strconv"
	"strings"
	"syscall"
)

// lockHolders names the processes that the kernel lists as holding a lock on the file.
func lockHolders(path string) string {
	var stat syscall.Stat_t
	table, err := os.ReadFile("/proc/locks")
	if err != nil || syscall.Stat(path, &stat) != nil {
		return unknownHolder
	}
	var holders []string
	for line := range strings.Lines(string(table)) {
		// For example: 1: FLOCK ADVISORY WRITE 4711 08:01:393219 0 EOF
		f := strings.Fields(line)
		if len(f) < 6 || f[1] != "FLOCK" || !strings.HasSuffix(f[5], ":"+strconv.FormatUint(stat.Ino, 10)) {
			continue
		}
		holder := "process " + f[4]
		if name, err := os.ReadFile("/proc/" + f[4] + "/comm"); err == nil {
			holder += fmt.Sprintf(" (%s)", strings.TrimSpace(string(name)))
		}
		holders = append(holders, holder+map[string]string{"READ": ", reading", "WRITE": ", writing"}[f[3]])
	}
	if len(holders) == 0 {
		return unknownHolder
	}
	return strings.Join(holders, " and ")
}
