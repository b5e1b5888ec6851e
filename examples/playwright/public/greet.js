const output = document.querySelector('output');

document.querySelector('button').addEventListener('click', async () => {
  const name = document.querySelector('input').value;
  if (name === '') {
    output.textContent = 'Who are you?';
  } else {
    const response = await fetch(`/greeting?${new URLSearchParams({ name })}`);
    output.textContent = await response.text();
  }
});
