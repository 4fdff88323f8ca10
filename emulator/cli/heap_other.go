//go:build !linux

package cli

func preferHugePages(_, _ int64) {}

func addressRoom() (bytes int64, capped bool) { return 0, false }
