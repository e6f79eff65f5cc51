// A scene, as map/scene.py describes it.

// The faults come as a list for each field, which is half the size of a record for each fault.
export function sceneFrom(text) {
  const scene = JSON.parse(text);
  const fields = Object.entries(scene.faults);
  const faults = (scene.faults.id ?? []).map((_, index) => {
    const fault = {};
    for (const [name, values] of fields) fault[name] = values[index];
    return fault;
  });
  return { ...scene, faults, countsCustomers: faults.some(({ customers }) => customers !== 1) };
}
