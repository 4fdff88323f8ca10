package model

import (
	"bytes"
	"testing"

	"github.com/vmihailenco/msgpack/v5"
)

func TestASummaryThatIsCutShortIsRefused(t *testing.T) {
	// An array of one bin value, with a whole entry and the beginning of another.
	frame := bytes.NewBuffer([]byte{0x91, 0xc4, 2, 0x02, 0x80})
	if err := new(Summary).DecodeMsgpack(msgpack.NewDecoder(frame)); err == nil {
		t.Error("it is taken")
	}
}
