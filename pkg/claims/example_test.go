package claims_test

import (
	"context"
	"fmt"
	"log"

	"odorcode/pkg/claims"
)

func ExampleTable() {
	all, err := claims.Table(context.Background(), claims.Options{})
	if err != nil {
		log.Fatal(err)
	}
	failed, err := all.Where("verdict", "fails")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%d of %d claims hold\n", all.Len()-failed.Len(), all.Len())
	// Output: 47 of 56 claims hold
}
