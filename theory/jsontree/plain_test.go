package jsontree

import (
	"fmt"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

func FuzzThePlainParserAgreesWithTheDecoder(f *testing.F) {
	for _, text := range []string{
		`{"id": 7, "a": {"b": [[0.5, 1e-3], [-0, 12]], "c": "x", "d": [{}, 2]}}`, `[1, "x"]`, `{"a":1,"a":2}`, `[01]`, `[1.]`, `-`, `1e`, `"\u0041"`, "[1]\x00",
		`9007199254740993`, `0.00000000000000000000000000`, `18446744073709551616`, `0.000000001234567890123456789`, `9999999999999999999`,
	} {
		f.Add([]byte(text))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if got, ok := parsePlain(data, 0); ok {
			want, err := decode(data)
			require.NoError(t, err)
			require.Equal(t, want, got)
		}
	})
}

func TestEveryNumberIsTheNearestFloat(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 200_000 {
		digits := strconv.FormatUint(r.Uint64()>>r.IntN(20)|1, 10)
		cut := 1 + r.IntN(len(digits)-1)
		tie := r.Uint64()>>11 | 1<<52 // a half more lies midway between two floats
		for _, text := range []string{digits, "-" + digits[:cut] + "." + digits[cut:], "0." + strings.Repeat("0", r.IntN(12)) + digits, fmt.Sprint(tie, ".5"), fmt.Sprint(tie, ".501")} {
			want, _ := strconv.ParseFloat(text, 64)
			if got, length := scanNumber(text); got != want || length != len(text) {
				t.Fatalf("%s: got %v", text, got)
			}
		}
	}
}
