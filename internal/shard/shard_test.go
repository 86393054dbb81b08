package shard_test

import (
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"odorcode/internal/shard"
)

func TestPartsCoverEveryBlockOnce(t *testing.T) {
	for _, total := range []int64{1, 2, 7, 1000, math.MaxInt64} {
		for _, parts := range []int{1, 3, 10} {
			next := int64(0)
			for part := range parts {
				from, to, err := (&shard.Share{Part: part, Parts: parts}).Blocks(total)
				if err != nil || from != next || to-from < total/int64(parts) {
					t.Fatalf("part %d of %d draws blocks %d to %d of %d (%v)", part, parts, from, to, total, err)
				}
				next = to
			}
			if next != total {
				t.Errorf("%d parts end at block %d of %d", parts, next, total)
			}
		}
	}
	if _, _, err := (&shard.Share{Part: 3, Parts: 3}).Blocks(10); err == nil {
		t.Error("part 3 of 3 is accepted")
	}
}

func TestMergeTakesExactlyThePartsOfItsJob(t *testing.T) {
	states := [][]uint64{{0, 1, math.MaxUint64}, {}, {7}}
	var tallies [][]byte
	for part := range 2 {
		share := shard.Share{Part: part, Parts: 2}
		share.Save("job", states)
		tallies = append(tallies, share.Tally)
	}
	merge := func(job string, tallies ...[]byte) error {
		return (&shard.Share{Tallies: tallies}).Merge(job, func(got [][]uint64) error {
			if !reflect.DeepEqual(got, states) {
				t.Errorf("the states come back as %v", got)
			}
			return nil
		})
	}
	if err := merge("job", tallies[1], tallies[0]); err != nil {
		t.Error(err)
	}
	flipped := slices.Clone(tallies[1])
	flipped[3] ^= 1
	for _, c := range []struct {
		err  error
		want string
	}{
		{merge("job"), "no tallies"},
		{merge("job", tallies[0]), "has 2 parts"},
		{merge("job", tallies[0], tallies[0]), "twice"},
		{merge("other", tallies...), "another simulation"},
		{merge("job", tallies[0], flipped), "damaged"},
		{merge("job", tallies[0], tallies[1][:9]), "damaged"},
	} {
		if c.err == nil || !strings.Contains(c.err.Error(), c.want) {
			t.Errorf("got the error %v, want one with %q", c.err, c.want)
		}
	}
}
