// Reads what Pack in dashboard/export/packing.py wrote. Gives a function from an entry's number to its value.
async function unpack(packed) {
  const inflate = (base64) => {
    const text = atob(base64), bytes = new Uint8Array(text.length);
    for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
    return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate")));
  };
  const entries = await inflate(packed.entries).json();
  const planes = new Uint8Array(await inflate(packed.arrays).arrayBuffer());
  let offset = 0;
  for (const entry of entries.filter((entry) => entry.floats)) {
    entry.offset = offset;
    offset += entry.floats[0] * entry.floats[1];
  }

  function floats({ floats: [size, count], offset }) {
    const bytes = new Uint8Array(size * count), words = new Uint32Array(bytes.buffer), stride = size / 4;
    for (let plane = 0; plane < size; plane++) {
      for (let i = 0; i < count; i++) bytes[i * size + plane] = planes[offset + plane * count + i];
    }
    for (let i = stride; i < words.length; i++) words[i] += words[i - stride];
    return new (size === 4 ? Float32Array : Float64Array)(bytes.buffer);
  }

  return function value(number) {
    const entry = entries[number];
    if (entry.floats) return floats(entry);
    if (entry.list) return entry.list.map(value);
    if (entry.dict) return Object.fromEntries(Object.entries(entry.dict).map(([name, n]) => [name, value(n)]));
    return entry.plain;
  };
}
