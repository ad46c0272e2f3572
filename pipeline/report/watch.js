// Reloads the page of `mesh --watch` whenever it has been written anew, and keeps the view as the user has set it.

const NONCE = document.currentScript.nonce;
const KEPT_CONTROLS = ["plane", "cut"];
const MILLISECONDS_BETWEEN_LOOKS = 300;

// The file edition.js calls this with the number of the newest page.
async function onEdition(edition) {
  if (edition === Number(document.body.dataset.edition)) return;
  const controls = await controlsReady;
  if (controls) {
    const settings = KEPT_CONTROLS.map((id) => byId(id).value);
    sessionStorage.setItem("view", JSON.stringify({ eye: controls.view.eye, settings, halfSize: controls.model.halfSize }));
  }
  location.reload();
}

// A page that is opened from a file may not fetch another file, but it may load a script.
function lookForNewEdition() {
  const loader = Object.assign(document.createElement("script"), { nonce: NONCE, src: `edition.js?${Date.now()}` });
  loader.onload = loader.onerror = () => {
    loader.remove();
    setTimeout(lookForNewEdition, MILLISECONDS_BETWEEN_LOOKS);
  };
  document.head.append(loader);
}

controlsReady.then((controls) => {
  const kept = JSON.parse(sessionStorage.getItem("view"));
  if (controls && kept) {
    KEPT_CONTROLS.forEach((id, i) => (byId(id).value = kept.settings[i]));
    Object.assign(controls.view.eye, kept.eye);
    // A model that has changed its size by much is shown whole again.
    const growth = Math.max(...controls.model.halfSize) / Math.max(...kept.halfSize);
    if (Math.abs(growth - 1) > 0.1) Object.assign(controls.view.eye, { zoom: 0, x: 0, y: 0 });
    controls.readAll();
    controls.paint();
  }
  lookForNewEdition();
});
