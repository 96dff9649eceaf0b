/** The weights of the values at `places` in their interpolating polynomial's value `at` another place. */
export function lagrangeWeights(places: number[], at: number): number[] {
  return places.map((place) =>
    places.reduce(
      (product, other) => (other === place ? product : (product * (at - other)) / (place - other)),
      1,
    ),
  );
}
