//go:build !linux

package cli

func preferHugePages(int64) hugePages { return nil }

func (hugePages) supply(int64) {}

func addressRoom() (bytes int64, capped bool) { return 0, false }
