# Sluice patched into a StatefulSet that you already have.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization

resources:
  - statefulset.yaml
  - ../redis

components:
  - ../sidecar

images:
  - name: sluice
    newName: registry.example.com/sluice # wherever you pushed the image
    newTag: 0.1.0
