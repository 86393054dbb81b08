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
	statements, err := failed.Column("claim")
	if err != nil {
		log.Fatal(err)
	}
	for _, statement := range statements.Text {
		fmt.Println(statement)
	}
	// Output:
	// The tail of Eq. 6 has the prefactor 2 √(ζ/π)/(ln α + ζ)
	// Equal ⟨a⟩ needs a larger α with more receptors: mouse over fly
	// A large λ is ten times sparser: ⟨a⟩ at λ = 4 over λ = 1
	// A mouse finds a target among up to 10 ligands as strong
	// Overlap matters only above 80% (Fig. 3C): the least that halves d
	// ⟨a⟩ falls as exp(−βs): the rate from s = 100 to 300 at α = 2
	// At α = 1, half the channels are active at any size: the worst case
	// Eq. 8 gives each ⟨a_n⟩ at ξ₁ = 2, α = 1.3: the worst ratio
	// Two excitations have no covariance
}
