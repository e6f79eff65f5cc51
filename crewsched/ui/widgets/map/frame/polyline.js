// Google's encoded polylines, as OSRM has them.

export function decodePolyline(text, precision) {
  const numbers = [];
  let value = 0;
  let shift = 0;
  for (const character of text) {
    const bits = character.charCodeAt(0) - 63;
    value |= (bits & 31) << shift;
    shift += 5;
    if (bits < 32) {
      numbers.push((value & 1 ? ~(value >> 1) : value >> 1) + (numbers.at(-2) ?? 0));
      value = shift = 0;
    }
  }
  const degrees = numbers.map((number) => number / 10 ** precision);
  return degrees.flatMap((lat, index) => (index % 2 ? [] : [[lat, degrees[index + 1]]]));
}
