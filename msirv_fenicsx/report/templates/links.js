// A page that is sent alone has no other pages beside it. A browser does not let it look for them,
// so it goes by the name of its folder, and a reader can overrule that.

function hideLinksIfAlone() {
  const home = document.querySelector("main").dataset.folder;
  const folder = decodeURIComponent(location.pathname.split("/").at(-2) ?? "");
  if (!home || folder === home) return;

  const links = [...document.querySelectorAll("main a:not([href^='#'])")];
  const standIns = links.map((link) => made("span", { textContent: link.closest(".more") ? "" : link.textContent }));
  links.forEach((link, k) => link.replaceWith(standIns[k]));
  const notice = document.querySelector(".alone");
  notice.hidden = false;
  notice.querySelector("button").onclick = () => {
    standIns.forEach((standIn, k) => standIn.replaceWith(links[k]));
    notice.hidden = true;
  };
}

hideLinksIfAlone();
