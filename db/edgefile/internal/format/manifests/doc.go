// Package manifests reads the graphs of dependencies that package managers and bills of materials give.
package manifests
