// The script of a static export's page, which has it inline.

// An export does not know where it will be hosted. A quote would end the shell's argument.
const here = location.origin + location.pathname.replace(/index\.html$/, '').replaceAll("'", '%27');
for (const url of document.querySelectorAll('.url')) url.textContent = here;

async function fetchPart(link) {
  const response = await fetch(link.href);
  if (!response.ok) throw new Error(`the host answered ${response.status}`);
  const part = await response.blob();
  const start = new Uint8Array(await part.slice(0, 2).arrayBuffer());
  // Some hosts answer a missing file with a page, and some have the browser unpack it.
  if (start[0] !== 0x1f || start[1] !== 0x8b) throw new Error('the host sent something other than a gzip file');
  return part;
}

const button = document.querySelector('#download[data-name]');
button?.addEventListener('click', async event => {
  event.preventDefault();
  if (button.ariaBusy) return;
  const label = button.textContent;
  const links = document.querySelectorAll('#parts a');
  const problem = document.getElementById('problem');
  const parts = [];
  button.ariaBusy = problem.hidden = true;
  try {
    for (const link of links) {
      button.textContent = `Fetching part ${parts.length + 1} of ${links.length}`;
      parts.push(await fetchPart(link));
    }
    const file = document.createElement('a');
    file.href = URL.createObjectURL(new Blob(parts, { type: 'application/gzip' }));
    file.download = button.dataset.name;
    file.click();
  } catch (error) {
    problem.textContent = `Part ${parts.length + 1} could not be fetched: ${error.message}. Reload the page, or take the parts one by one.`;
    problem.hidden = false;
    problem.scrollIntoView();
  }
  button.textContent = label;
  button.ariaBusy = null;
});
