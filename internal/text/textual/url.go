package textual

import (
	"fmt"
	"strings"
)

// RefuseURL fails for a path that begins as a URL does, even if one of its two slashes has been lost. A drive is none.
func RefuseURL(path string) error {
	scheme, _, isCut := strings.Cut(path, ":/")
	if !isCut || len(scheme) < 2 || strings.Trim(strings.ToLower(scheme), "abcdefghijklmnopqrstuvwxyz0123456789+") != "" {
		return nil
	}
	return fmt.Errorf("%.100q is a URL, and lcdb opens only local paths; name the database's folder, which other processes can share, or download the file", path)
}
